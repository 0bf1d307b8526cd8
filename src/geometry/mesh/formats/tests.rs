//! One object in every format, whole and damaged.

use glam::DVec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geometry::mesh::Triangle;
use crate::geometry::mesh::repair::repair;
use crate::geometry::mesh::tests::cube;

type Parser = fn(&[u8]) -> Result<Drawing>;

/// Files that each hold the tetrahedron between the origin and 6 on each axis, whose volume is 36.
fn tetrahedra() -> Vec<(Parser, &'static str, Vec<u8>)> {
    let gmsh2 = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 7 \"the tip\"\n$EndPhysicalNames\n\
        $Nodes\n4\n1 0 0 0\n2 6 0 0\n3 0 6 0\n9 0 0 6\n$EndNodes\n$Elements\n2\n1 15 2 0 1 1\n2 4 2 7 1 1 2 3 9\n$EndElements";
    let gmsh4 = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 1 0\n5 0 0 0 6 6 6 1 7 0\n$EndEntities\n\
        $Nodes\n1 4 1 4\n2 5 0 4\n1\n2\n3\n4\n0 0 0\n6 0 0\n0 6 0\n0 0 6\n$EndNodes\n\
        $Elements\n1 4 1 4\n2 5 2 4\n1 1 3 2\n2 1 2 4\n3 1 4 3\n4 2 3 4\n$EndElements";
    let nastran = "SOL 101\nBEGIN BULK\n$ a comment\nGRID    1\nGRID*   2                               60.-1           0.\n*       0.\n\
        grid,3,,0.,.6+1,0.\nGRID\t4\t\t0.\t0.\t6.D0\nCTETRA,1,7,1,2,3,4\nENDDATA";
    let unv = "    -1\n  2411\n1 1 1 11\n0.0D+00 0.0D+00 0.0D+00\n2 1 1 11\n6.0D+00 0 0\n3 1 1 11\n0 6 0\n4 1 1 11\n0 0 6\n    -1\n\
        -1\n2412\n5 111 1 0 7 4\n1 3 2 4\n-1\n-1\n2467\n1 0 0 0 0 0 0 1\nthe tip\n8 5 0 0\n-1";
    let head = |format: &str| {
        format!(
            "ply\nformat {format} 1.0\nelement vertex 4\nproperty float x\nproperty uchar red\nproperty float y\nproperty float z\n\
        element face 4\nproperty list uchar int vertex_indices\nend_header\n"
        )
    };
    let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
    let ply =
        head("ascii") + "0 9 0 0\n6 9 0 0\n0 9 6 0\n0 9 0 6\n3 0 2 1\n3 0 1 3\n3 0 3 2\n3 1 2 3";
    let mut binary = head("binary_big_endian").into_bytes();
    for point in [[0f32; 3], [6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]] {
        let [x, y, z] = point.map(f32::to_be_bytes);
        binary.extend([&x[..], &[9], &y, &z].concat());
    }
    for face in faces {
        binary.push(3);
        binary.extend(face.into_iter().flat_map(i32::to_be_bytes));
    }
    vec![
        (gmsh::parse, "the tip", gmsh2.into()),
        (gmsh::parse, "7", gmsh4.into()),
        (nastran::parse, "7", nastran.into()),
        (unv::parse, "the tip", unv.into()),
        (ply::parse, "1", ply.into()),
        (ply::parse, "1", binary),
    ]
}

fn volume(soup: &Soup) -> f64 {
    soup.iter().map(|&[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn every_format_gives_the_same_solid_in_every_encoding() {
    for (parse, name, bytes) in tetrahedra() {
        let mut files = vec![bytes.clone()];
        if let Ok(text) = String::from_utf8(bytes) {
            let marked = format!("\u{feff}{text}");
            files.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.extend(["\r\n", "\r", " \n\n"].map(|end| text.replace('\n', end).into_bytes()));
        }
        for bytes in files {
            assert_eq!(volume(&parse(&bytes).and_then(Drawing::whole).unwrap()), 36.0);
            let parts = parse(&bytes).and_then(Drawing::parts).unwrap();
            assert_eq!((parts.len(), volume(&parts[name])), (1, 36.0));
        }
    }
}

#[test]
fn a_volume_mesh_is_its_skin_and_keeps_the_curve_of_its_middle_nodes() {
    let grid = |n: usize| {
        format!("GRID,{},,{}.,{}.,{}.\n", n + 1, n / 4, [0, 1, 1, 0][n % 4], [0, 0, 1, 1][n % 4])
    };
    let bricks = (0..12).map(grid).collect::<String>()
        + "CHEXA,1,1,1,2,3,4,5,6,+\n+,7,8\nCHEXA,2,2,5,6,7,8,9,10\n,11,12\nCQUAD4,3,9,5,6,7,8\nENDDATA";
    let whole = nastran::parse(bricks.as_bytes()).and_then(Drawing::whole).unwrap();
    assert_eq!((whole.len(), (volume(&whole) * 1e9).round()), (20, 2e9));
    let parts = nastran::parse(bricks.as_bytes()).and_then(Drawing::parts).unwrap();
    let sizes: Vec<_> = parts.iter().map(|(name, soup)| (&**name, soup.len())).collect();
    assert_eq!(sizes, [("1", 12), ("2", 12), ("9", 2)]);

    let curved = "GRID,1,,0.\nGRID,2,,2.\nGRID,3,,0.,2.\nGRID,4,,1.\nGRID,5,,1.5,1.5\nGRID,6,,0.,1.\nCTRIA6,1,1,1,2,3,4,5,6\nENDDATA";
    let soup = nastran::parse(curved.as_bytes()).and_then(Drawing::whole).unwrap();
    assert_eq!(soup.iter().map(|&corners| Triangle(corners).area().z).sum::<f64>(), 3.0);
}

#[test]
fn the_objects_of_obj_and_the_solids_of_stl_are_parts() {
    let names = |drawing: Result<Drawing>| {
        drawing.and_then(Drawing::parts).unwrap().into_keys().collect::<Vec<_>>()
    };
    let obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\no all\ng left wing\nf 1 2 3\ng tail\nf 3 2 1\ng left wing\nf 2 3 1";
    assert_eq!(names(obj::parse(obj.as_bytes())), ["left wing", "tail"]);
    let stl = ascii_stl(&cube(1.0));
    let two_solids = format!("{stl}\n{}", stl.replace("solid vertex", "solid"));
    assert_eq!(names(stl::parse(two_solids.as_bytes())), ["2", "vertex"]);
}

fn binary_stl(soup: &Soup) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid but binary").into_bytes();
    bytes.extend((soup.len() as u32).to_le_bytes());
    for corners in soup {
        let floats = [DVec3::ZERO].iter().chain(corners).flat_map(|v| v.as_vec3().to_array());
        bytes.extend(floats.flat_map(f32::to_le_bytes).chain([0, 0]));
    }
    bytes
}

fn ascii_stl(soup: &Soup) -> String {
    let vertex = |v: DVec3| format!("vertex {:e} {:e} {:e}\n", v.x, v.y, v.z);
    let facet = |corners: &[DVec3; 3]| {
        let vertices = corners.map(vertex).concat();
        format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    format!("solid vertex\n{}endsolid", soup.iter().map(facet).collect::<String>())
}

#[test]
fn stl_is_read_in_every_spelling() {
    let (soup, text) = (cube(0.5), ascii_stl(&cube(0.5)));
    let wide = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.to_uppercase(), text];
    let others = [wide, binary_stl(&soup), [binary_stl(&soup), vec![b'\n']].concat()];
    for bytes in texts.map(String::into_bytes).into_iter().chain(others) {
        assert_eq!(stl::parse(&bytes).and_then(Drawing::whole).unwrap(), soup);
    }
}

#[test]
fn an_obj_face_may_be_concave_continued_and_counted_backwards() {
    let text = "v 2 0 0 1 0 0\nv 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0 # last\n\
                f 1/1/1 2//1 3 \\\n -3 -2 -1";
    let soup = obj::parse(text.as_bytes()).and_then(Drawing::whole).unwrap();
    let area: f64 = soup.iter().map(|&corners| Triangle(corners).area().length()).sum();
    assert!((area - 3.0).abs() < 1e-12);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn a_truncated_stl_file_is_refused(share in 0.0..1.0) {
        for bytes in [binary_stl(&cube(1.0)), ascii_stl(&cube(1.0)).into_bytes()] {
            let kept = (share * (bytes.len() - "solid".len()) as f64) as usize;
            prop_assert!(stl::parse(&bytes[..kept]).is_err());
        }
    }

    #[test]
    fn a_truncated_file_is_refused_unless_its_solid_is_whole(share in 0.0..1.0) {
        for (parse, _, bytes) in tetrahedra() {
            let kept = (share * bytes.len() as f64) as usize;
            let soup = parse(&bytes[..kept]).and_then(Drawing::whole).unwrap_or_default();
            prop_assert!(soup.is_empty() || volume(&soup) == 36.0);
        }
    }

    #[test]
    fn a_damaged_file_gives_an_error_or_finite_triangles(place in 0..600usize, byte in prop_oneof![any::<u8>(), b'*'..=b'9']) {
        let obj = b"v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nf 1 2 3 4\nf -1/1 -2/1 -4/1\n".to_vec();
        let mut files = tetrahedra();
        files.extend([(stl::parse as Parser, "", binary_stl(&cube(1.0))), (stl::parse, "", ascii_stl(&cube(1.0)).into_bytes()), (obj::parse, "", obj)]);
        for (parse, _, mut bytes) in files {
            let place = place % bytes.len();
            bytes[place] = byte;
            for soup in parse(&bytes).and_then(Drawing::parts).unwrap_or_default().values() {
                prop_assert!(soup.as_flattened().iter().all(|corner| corner.is_finite()));
                prop_assert!(repair(soup).is_none_or(|it| it.mesh.size().is_finite()));
            }
        }
    }
}
