//! openEMS and `ems`, which read the same model file.

use std::process::Command;

use tempfile::TempDir;

use crate::far_field;
use crate::process::{self, Usage};

#[derive(Clone, Copy)]
pub struct Peer {
    pub name: &'static str,
    install: &'static str,
    /// What makes it write the files that openEMS's `nf2ff` reads.
    flags: &'static [&'static str],
}

const PEERS: [Peer; 2] = [
    Peer { name: "openEMS", install: "apt-get install openems hdf5-tools", flags: &[] },
    Peer {
        name: "ems",
        install: "apt-get install libhdf5-dev && cargo install ems --features hdf5",
        flags: &["--legacyHDF5Dumps"],
    },
];

pub enum Body {
    /// ε = 4 and σ = 0.01 S/m.
    Lossy,
    Metal,
}

/// A sphere in a cube of grid lines, lit by a plane wave up to 3 GHz.
pub struct Model<'a> {
    pub lines: usize,
    pub cell: f64,
    pub radius: f64,
    pub body: Body,
    /// A PML of 8 cells, or else Mur's boundary.
    pub pml: bool,
    pub steps: usize,
    /// The share of its peak to which the energy must fall for the run to end sooner.
    pub until: f64,
    /// Where the backscatter is wanted. With none, no far field is recorded.
    pub frequencies: &'a [f64],
}

pub struct Outcome {
    /// The stepping rate that the peer reports.
    pub rate: f64,
    /// Its time includes the far field.
    pub usage: Usage,
    pub rcs_dbsm: Vec<f64>,
}

impl Peer {
    /// The peers on the `PATH`. Says how to install the others.
    pub fn installed() -> Vec<Self> {
        let is_there = |peer: &Self| {
            let found = Command::new(peer.name).arg("--help").output().is_ok();
            if !found {
                println!(
                    "{} is not on the PATH. To install it on Debian: {}",
                    peer.name, peer.install
                );
            }
            found
        };
        PEERS.into_iter().filter(is_there).collect()
    }

    pub fn run(&self, model: &Model, threads: usize) -> Option<Outcome> {
        let outcome = self.try_run(model, threads);
        outcome.inspect_err(|cause| println!("{} failed: {cause}", self.name)).ok()
    }

    /// Runs the model in `xml`, and gives the folder that it wrote to.
    pub fn solve(&self, xml: &str, threads: usize) -> std::io::Result<(TempDir, Usage)> {
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("model.xml"), xml)?;
        let mut command = Command::new(self.name);
        command
            .args(["model.xml", &format!("--numThreads={threads}")])
            .args(self.flags)
            .current_dir(&folder);
        Ok((folder, process::fastest(|| process::measure(&mut command))?))
    }

    fn try_run(&self, model: &Model, threads: usize) -> std::io::Result<Outcome> {
        let (folder, mut usage) = self.solve(&model.xml(), threads)?;
        let rate = usage
            .output
            .rsplit_once("Speed:")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        let rate = rate.ok_or_else(|| std::io::Error::other("it reported no speed"))?;
        let mut rcs_dbsm = Vec::new();
        if !model.frequencies.is_empty() {
            usage.seconds += far_field::transform(folder.path(), model.frequencies)?.seconds;
            rcs_dbsm = far_field::rcs_dbsm(folder.path(), model.frequencies)?;
        }
        Ok(Outcome { rate, usage, rcs_dbsm })
    }
}

impl Model<'_> {
    fn xml(&self) -> String {
        let Self { lines, cell, radius, steps, until, .. } = *self;
        let places: Vec<String> = (0..lines)
            .map(|n| ((n as f64 - (lines - 1) as f64 / 2.0) * cell).to_string())
            .collect();
        let (places, lit) = (places.join(","), radius + 2.0 * cell);
        let dumps = far_field::dumps(radius + 5.0 * cell, self.frequencies);
        let kind = if self.pml { "PML_8" } else { "MUR" };
        let walls = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"]
            .map(|wall| format!(r#"{wall}="{kind}""#))
            .join(" ");
        let (tag, property) = match self.body {
            Body::Lossy => ("Material", r#"<Property Epsilon="4" Kappa="0.01"/>"#),
            Body::Metal => ("Metal", ""),
        };
        format!(
            r#"<openEMS>
<FDTD NumberOfTimesteps="{steps}" endCriteria="{until:e}" f_max="3e9">
  <Excitation Type="0" f0="1.5e9" fc="1.5e9"/><BoundaryCond {walls}/>
</FDTD>
<ContinuousStructure CoordSystem="0">
  <RectilinearGrid DeltaUnit="1"><XLines>{places}</XLines><YLines>{places}</YLines><ZLines>{places}</ZLines></RectilinearGrid>
  <Properties>
    <{tag} Name="body">
      <Primitives><Sphere Priority="10" Radius="{radius}"><Center X="0" Y="0" Z="0"/></Sphere></Primitives>{property}
    </{tag}>
    <Excitation Name="wave" Type="10" Frequency="1.5e9" Excite="0,0,1" PropDir="1,0,0">
      <Primitives><Box Priority="0"><P1 X="-{lit}" Y="-{lit}" Z="-{lit}"/><P2 X="{lit}" Y="{lit}" Z="{lit}"/></Box></Primitives>
    </Excitation>{dumps}
  </Properties>
</ContinuousStructure>
</openEMS>"#
        )
    }
}
