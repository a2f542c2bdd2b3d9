//! Puts a chunk together from its rest and its parts.

use super::{FREE_WORK, MOST_PARTS, WORK_PER_BYTE, Workload};
use crate::error::Damage;
use crate::io::wire::Payload;
use crate::kernels::Output;
use crate::model::finding::Finding;
use crate::model::lists::Reader;
use crate::model::spare::Spare;
use crate::model::{CanRead, Failure, column, general, numbers, records, series, table};
use crate::summary::ChunkKind;

const UNKNOWN_KIND: Damage = Damage("a part is of a kind that only a newer huff knows");

#[derive(Default)]
pub struct Decoder {
    spare: Spare<u8>,
    series: series::Decoders,
    columns: column::Decoder,
    records: records::Decoder,
    /// What there has been found to be memory for.
    granted: Workload,
}

/// What a part starts with. It tells how much memory the part takes.
enum Head {
    Numbers(numbers::Layout),
    Table(table::Head),
    Records(records::Head),
}

impl Head {
    fn read(kind: ChunkKind, size: usize, input: &mut Payload<'_>) -> Result<Self, Damage> {
        match kind {
            ChunkKind::Numbers => numbers::read_layout(size, input).map(Self::Numbers),
            ChunkKind::Table => table::Head::read(size, input).map(Self::Table),
            ChunkKind::Records => records::Head::read(size, input).map(Self::Records),
            _ => Err(Damage("a part is not of numbers, a table or records")),
        }
    }

    fn workload(&self, size: usize) -> Workload {
        let (longest_series, cells, bytes) = match self {
            Self::Numbers(layout) => (size / layout.element_len(), 0, 2 * size),
            Self::Table(head) => (
                head.rows.max(head.odd_lines),
                head.rows * head.columns,
                column::Decoder::memory_for(2 * size),
            ),
            Self::Records(head) => {
                (head.longest, head.cells, column::Decoder::memory_for(3 * size + 2 * head.cells))
            }
        };
        Workload { general_len: 0, longest_series, cells, bytes }
    }
}

struct Entry {
    /// How many bytes of the rest come before the part.
    gap: usize,
    size: usize,
    kind: ChunkKind,
}

impl Decoder {
    pub fn decode(
        &mut self,
        input: &mut Payload<'_>,
        general: &mut general::Decoder,
        can_read: CanRead,
        out: &mut Output<'_>,
        mut findings: Option<&mut Vec<Finding>>,
    ) -> Result<(), Failure> {
        let (mut entries, mut left) = (Vec::new(), out.room());
        for _ in 0..input.nonzero_count(MOST_PARTS)? {
            let gap = input.count(left)?;
            let size = input.nonzero_count(left - gap)?;
            left -= gap + size;
            entries.push(Entry { gap, size, kind: ChunkKind::from_byte(input.byte()?).ok_or(UNKNOWN_KIND)? });
        }
        let mut rest = self.spare.take(left + entries.iter().map(|entry| entry.gap).sum::<usize>());
        if !rest.is_empty() {
            let kind = ChunkKind::from_byte(input.byte()?).ok_or(UNKNOWN_KIND)?;
            general.decode(kind, input, &mut Output::over(&mut rest))?;
        }
        let mut rest = Payload(&rest);
        for Entry { gap, size, kind } in entries {
            out.push(rest.take(gap)?);
            let unread = input.0.len();
            let head = Head::read(kind, size, input)?;
            self.make_room(head.workload(size), can_read)?;
            let (coder, lz, work_left) =
                (&mut general.coder, &mut general.lz, WORK_PER_BYTE * size + FREE_WORK);
            let from = &mut Reader { input, coder, lz, spare: &self.spare, work_left };
            let found = match head {
                Head::Numbers(layout) => {
                    numbers::decode(&layout, size, &mut self.series, from, out)?;
                    findings.is_some().then(|| (layout.to_string(), Vec::new()))
                }
                Head::Table(head) => {
                    table::decode((&head, size), &mut self.columns, &mut self.series.wide, from, out)?;
                    findings.is_some().then(|| table::describe(&self.columns))
                }
                Head::Records(head) => {
                    self.records.decode(
                        (&head, size),
                        &mut self.columns,
                        &mut self.series.wide,
                        from,
                        out,
                    )?;
                    findings.is_some().then(|| self.records.describe(&head, &self.columns))
                }
            };
            if let Some((findings, (what, columns))) = findings.as_deref_mut().zip(found) {
                let compressed_bytes = (unread - from.input.0.len()) as u64;
                Finding { kind, what, original_bytes: size as u64, compressed_bytes, columns }
                    .add_to(findings);
            }
            out.settle();
        }
        out.push(rest.0);
        Ok(())
    }

    /// If there is too little memory for a part, all that is merely kept for the next use goes first.
    fn make_room(&mut self, workload: Workload, can_read: CanRead) -> Result<(), Failure> {
        let wanted = self.granted.max(workload);
        if wanted == self.granted || can_read(wanted) {
            self.granted = wanted;
            return Ok(());
        }
        *self = Self::default();
        self.granted = Some(workload).filter(|&workload| can_read(workload)).ok_or(Failure::OutOfMemory)?;
        Ok(())
    }
}
