//! VTK's XML image format (`.vti`), which ParaView reads.

use std::fmt::Write;
use std::path::Path;

use glam::DVec3;
use ndarray::Array3;

use crate::discretize::GridView;
use crate::grid::Component;
use crate::support::error::{Error, Result};
use crate::support::system::files::extension;
use crate::support::text::escaped;

/// Values on a regular lattice of points, and in the cells between them.
pub(crate) struct ImageData {
    origin: DVec3,
    spacing: DVec3,
    points: [usize; 3],
    /// The XML of the field data, the point data and the cell data.
    sections: [String; 3],
    data: Vec<u8>,
}

/// Where the values of an array lie.
#[derive(Clone, Copy)]
pub(crate) enum Centering {
    Points = 1,
    Cells = 2,
}

impl ImageData {
    pub fn new(origin: DVec3, spacing: DVec3, points: [usize; 3]) -> Self {
        Self { origin, spacing, points, sections: Default::default(), data: Vec::new() }
    }

    /// Adds an array of `N` components, indexed by x, y and z. Its name is ours, not a user's.
    pub fn add<const N: usize>(&mut self, site: Centering, name: &str, values: &Array3<[f32; N]>) {
        let (section, offset) = (&mut self.sections[site as usize], self.data.len());
        _ = writeln!(
            section,
            r#"<DataArray type="Float32" Name="{name}" NumberOfComponents="{N}" format="appended" offset="{offset}"/>"#
        );
        self.data.extend((4 * N as u64 * values.len() as u64).to_le_bytes());
        self.data.extend(values.t().iter().flatten().flat_map(|value| value.to_le_bytes()));
    }

    /// Adds a list of texts. VTK takes them as byte codes, so none can be mistaken for markup.
    pub fn add_texts(&mut self, name: &'static str, texts: &[String]) {
        let bytes = texts.iter().flat_map(|text| text.bytes().filter(|&byte| byte != 0).chain([0]));
        let codes: Vec<String> = bytes.map(|byte| (byte as i8).to_string()).collect();
        let (count, codes) = (texts.len(), codes.join(" "));
        _ = writeln!(
            self.sections[0],
            r#"<Array type="String" Name="{name}" NumberOfTuples="{count}" format="ascii">{codes}</Array>"#
        );
    }

    pub fn encode(self) -> Vec<u8> {
        let extent = self.points.map(|count| format!("0 {}", count - 1)).join(" ");
        let [origin, spacing] =
            [self.origin, self.spacing].map(|v| format!("{:e} {:e} {:e}", v.x, v.y, v.z));
        let [fields, points, cells] = self.sections;
        let head = format!(
            r#"<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
<ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{spacing}">
<FieldData>
{fields}</FieldData>
<Piece Extent="{extent}">
<PointData>
{points}</PointData>
<CellData>
{cells}</CellData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_"#
        );
        [head.as_bytes(), &self.data, b"\n</AppendedData>\n</VTKFile>\n"].concat()
    }
}

/// A ParaView collection (`.pvd`) of files, each at its time.
pub(super) fn collection<'a>(files: impl Iterator<Item = (f64, &'a String)>) -> Vec<u8> {
    let entry = |(time, name): (f64, &String)| {
        format!("<DataSet timestep=\"{time:e}\" file=\"{}\"/>\n", escaped(name))
    };
    let entries: String = files.map(entry).collect();
    format!("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n{entries}</Collection>\n</VTKFile>\n").into_bytes()
}

/// The materials of a grid: of each cell, and of the edges and faces that start at its low corner.
/// The format has equal cells, so graded ones are cut up.
pub(crate) fn of_grid(view: &GridView) -> Vec<u8> {
    let (cells, spacing) = view.resampled(view.cells().view());
    let (all, _) = view.resampled(view.components());
    let points = <[usize; 3]>::from(cells.dim()).map(|count| count + 1);
    let mut image = ImageData::new(view.grid.node(view.block.first()), spacing, points);
    image.add_texts("material_names", &view.names);
    image.add(Centering::Cells, "material", &cells.map(|&material| [material as f32]));
    let names = ["edge_materials", "face_materials"];
    for (name, components) in names.into_iter().zip(Component::all().as_chunks::<3>().0) {
        let materials = all.map(|all| components.map(|c| all[c.number()] as f32));
        image.add(Centering::Cells, name, &materials);
    }
    image.encode()
}

/// The contents of a file that holds the materials of a grid.
pub(crate) fn encode_grid(view: &GridView, path: &Path) -> Result<Vec<u8>> {
    match extension(path).as_str() {
        "vti" => Ok(of_grid(view)),
        _ => Err(Error::new(format!("cannot save a grid as `{}`", path.display()))
            .hint("end the name with .vti; for a picture, use `plot_grid`")),
    }
}
