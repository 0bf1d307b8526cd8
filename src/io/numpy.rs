//! NumPy's `.npy` and `.npz` files.

use std::io::{Cursor, Write};

use rayon::prelude::*;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::support::error::{Error, Result};
use crate::table::{Column, Table};

/// One structured array, with a field for each column.
pub(super) fn npy(table: &Table) -> Vec<u8> {
    let fields: Vec<_> = table.columns().map(|(_, column)| SizedColumn::of(column)).collect();
    let types = table.names().into_iter().zip(&fields).map(|(name, field)| {
        format!("('{}', {}), ", name.chars().map(python_char).collect::<String>(), field.dtype())
    });
    let dtype = format!("[{}]", types.collect::<String>());
    array(&dtype, &[table.len()], &records(&fields, table.len()))
}

/// An archive with an array for each column.
pub(super) fn npz(table: &Table) -> Result<Vec<u8>> {
    let arrays = table.columns().map(|(name, column)| {
        let field = SizedColumn::of(column);
        (name, array(&field.dtype(), &[table.len()], &records(&[field], table.len())))
    });
    archive(arrays)
}

/// An archive of `.npy` files, by name.
pub(super) fn archive<'a>(arrays: impl Iterator<Item = (&'a str, Vec<u8>)>) -> Result<Vec<u8>> {
    zipped(arrays).map_err(|cause| Error::new(format!("cannot write the archive: {cause}")))
}

fn zipped<'a>(arrays: impl Iterator<Item = (&'a str, Vec<u8>)>) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in arrays {
        let options = SimpleFileOptions::default().large_file(bytes.len() >= u32::MAX as usize);
        zip.start_file(format!("{name}.npy"), options)?;
        zip.write_all(&bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

/// A file of format 2.0. `dtype` is in Python's notation, and `data` in C order.
pub(super) fn array(dtype: &str, shape: &[usize], data: &[u8]) -> Vec<u8> {
    const MAGIC: &[u8] = b"\x93NUMPY\x02\x00";
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let header = format!("{{'descr': {dtype}, 'fortran_order': False, 'shape': ({shape})}}");
    // The data start on a multiple of 64 bytes.
    let before = MAGIC.len() + size_of::<u32>();
    let width = (before + header.len() + 1).next_multiple_of(64) - before - 1;
    let header = format!("{header}{}\n", " ".repeat(width - header.len()));
    [MAGIC, &(header.len() as u32).to_le_bytes(), header.as_bytes(), data].concat()
}

fn python_char(c: char) -> String {
    if c.is_ascii_alphanumeric() || c == '_' { c.into() } else { format!("\\U{:08x}", c as u32) }
}

fn records(fields: &[SizedColumn], rows: usize) -> Vec<u8> {
    let size: usize = fields.iter().map(|field| field.size).sum();
    let mut bytes = vec![0; size * rows];
    bytes.par_chunks_mut(size.max(1)).enumerate().for_each(|(row, mut record)| {
        for field in fields {
            let (slot, rest) = record.split_at_mut(field.size);
            field.write(row, slot);
            record = rest;
        }
    });
    bytes
}

/// A column, and the bytes that each of its values takes.
#[derive(Clone, Copy)]
struct SizedColumn<'a> {
    column: &'a Column,
    size: usize,
}

impl<'a> SizedColumn<'a> {
    fn of(column: &'a Column) -> Self {
        let size = match column {
            Column::Numbers(_) => 8,
            Column::Text(texts) => 4 * texts.iter().map(|it| it.chars().count()).fold(1, Ord::max),
        };
        Self { column, size }
    }

    fn dtype(&self) -> String {
        match self.column {
            Column::Numbers(_) => "'<f8'".into(),
            Column::Text(_) => format!("'<U{}'", self.size / 4),
        }
    }

    fn write(&self, row: usize, slot: &mut [u8]) {
        match self.column {
            Column::Numbers(values) => slot.copy_from_slice(&values[row].to_le_bytes()),
            Column::Text(values) => {
                for (bytes, c) in slot.as_chunks_mut().0.iter_mut().zip(values[row].chars()) {
                    *bytes = u32::from(c).to_le_bytes();
                }
            }
        }
    }
}
