//! A table: its columns, and the lines that are no rows.

use std::rc::Rc;

use super::cursor::Cursor;
use super::printing::{Pattern, Spelling, affix};
use super::{Form, Met, Refusal, lists, must, rows};

const LARGEST_TABLE: usize = 1 << 22;
const MOST_ROWS: usize = 1 << 17;
const MOST_COLUMNS: usize = 4096;
const MOST_CELLS: usize = 1 << 19;
const DEEPEST: usize = 4;
const FARTHEST_BACK: u8 = 16;
const ODD: u8 = 255;

/// Shared, because a dictionary may name a long cell far more often than a table has room for.
type Cell = Rc<[u8]>;

#[derive(Default)]
struct Column {
    cells: Vec<Cell>,
    /// The numbers that it leaves, if its form leaves any.
    numbers: Option<Vec<i64>>,
}

struct Reader<'a, 'input> {
    input: &'a mut Cursor<'input>,
    met: &'a mut Met,
    /// The columns of depth 1 so far.
    columns: Vec<Column>,
    /// How much more text the columns may make.
    allowance: usize,
}

pub fn decode(input: &mut Cursor, size: usize, met: &mut Met) -> Result<Vec<u8>, Refusal> {
    let n = input.varint_within(1..=MOST_ROWS, "a table must have 1 to 2^17 rows")?;
    let columns = input.varint_within(1..=MOST_COLUMNS, "a table must have 1 to 4096 columns")?;
    let odd = input.varint_up_to(MOST_ROWS, "a table must have at most 2^17 odd lines")?;
    must(size <= LARGEST_TABLE, "a table must have at most 2^22 bytes")?;
    must(n * columns <= MOST_CELLS, "a table must have at most 2^19 cells")?;
    must(n * columns + odd <= size, "a table must have no more cells and odd lines than bytes")?;

    let mut reader = Reader { input, met, columns: Vec::new(), allowance: 2 * size };
    let places = reader.row(odd)?;
    must(places.iter().all(|place| (0..=n as i64).contains(place)), "an odd line's place must be 0 to n")?;
    must(places.is_sorted(), "the places of odd lines must not fall")?;
    let odd_lines = reader.column(odd, 2)?.cells;
    for _ in 0..columns {
        let column = reader.column(n, 1)?;
        reader.columns.push(column);
    }

    let mut odd_lines = places.iter().zip(&odd_lines).peekable();
    let mut pieces = Vec::new();
    for i in 0..=n {
        while let Some((_, line)) = odd_lines.next_if(|&(&place, _)| place == i as i64) {
            reader.met.forms.insert(Form::OddLine);
            pieces.push(&line[..]);
        }
        pieces.extend(reader.columns.iter().filter_map(|column| column.cells.get(i)).map(|cell| &cell[..]));
    }
    let total = pieces.iter().map(|piece| piece.len()).sum();
    reader.met.last_table_size = Some(total);
    must(total == size, "a table must add up to its size")?;
    Ok(pieces.concat())
}

impl Reader<'_, '_> {
    fn column(&mut self, n: usize, depth: usize) -> Result<Column, Refusal> {
        if n == 0 {
            return Ok(Column::default());
        }
        must(depth <= DEEPEST, "a column must be no deeper than 4")?;
        let form = self.input.byte()?;
        self.met.forms.insert(Form::Column(form));
        match form {
            0 => self.text(n),
            1 => self.shared(n, depth),
            2 => self.dictionary(n, depth),
            3 => {
                let spellings = Spelling::read_all(self.input)?;
                self.values(n, depth, spellings.len(), |spelling, value| spellings[spelling].print(value))
            }
            4 => {
                let pattern = Pattern::read(self.input)?;
                self.values(n, depth, 1, |_, value| pattern.print(value))
            }
            5 => self.copy(n, depth),
            _ => Err(Refusal::Broken("a column must have a known form")),
        }
    }

    fn text(&mut self, n: usize) -> Result<Column, Refusal> {
        let (end, length) = (self.input.byte()?, self.input.varint()? as usize);
        must(length >= 1, "a text must not be empty")?;
        self.make(length)?;
        must(self.input.rest().first().is_none_or(|&form| form <= 1), "a text must be a plain or lz list")?;
        let text = lists::decode(self.input, length, self.met)?;
        let mut ends = (0..length).filter(|&place| text[place] == end);
        let (mut cells, mut start) = (Vec::new(), 0);
        for inner in self.row(n)? {
            must(inner >= 0, "a count of inner ends must not be negative")?;
            let last = ends.nth(inner as usize).ok_or(Refusal::Broken("a text must not run out"))?;
            cells.push(text[start..=last].into());
            start = last + 1;
        }
        must(start == length, "a text must be used up")?;
        Ok(Column { cells, numbers: None })
    }

    fn shared(&mut self, n: usize, depth: usize) -> Result<Column, Refusal> {
        let shared = lists::decode(self.input, n, self.met)?;
        let mut cells: Vec<Cell> = Vec::new();
        for (shared, rest) in shared.into_iter().map(usize::from).zip(self.column(n, depth + 1)?.cells) {
            let above = cells.last().map_or(&[][..], |above| above);
            must(shared <= above.len(), "a cell must share no more than the one above has")?;
            cells.push(self.make_cell([&above[..shared], &rest].concat())?);
        }
        Ok(Column { cells, numbers: None })
    }

    fn dictionary(&mut self, n: usize, depth: usize) -> Result<Column, Refusal> {
        let count = self.input.varint_within(1..=n, "a dictionary must have 1 to n entries")?;
        let entries = self.column(count, depth + 1)?.cells;
        let (naming, guess) = (self.input.byte()?, self.input.byte()?);
        must(naming <= 1, "a dictionary must have a known naming")?;
        self.met.forms.extend([Form::Naming(naming), Form::Guess(guess.min(2))]);
        let keys = if guess >= 2 { self.numbers_of(guess - 1, depth)? } else { vec![0; n] };
        let marks = if guess == 0 { vec![true; n] } else { lists::decode_marks(self.input, n, self.met)? };
        let mut told = self.row(lists::count_marked(&marks))?.into_iter();

        let (mut indexes, mut slots, mut zeros) = (Vec::new(), Slots::new(n), 0);
        for i in 0..n {
            let index = match if marks[i] { told.next() } else { None } {
                Some(number) if naming == 0 => number,
                Some(0) => {
                    zeros += 1;
                    zeros - 1
                }
                Some(number) => number.wrapping_sub(1),
                None if guess == 1 => indexes.last().copied().unwrap_or(0),
                None => *slots.of(keys[i]),
            };
            must((0..count as i64).contains(&index), "an index must name an entry")?;
            *slots.of(keys[i]) = index;
            indexes.push(index);
        }
        let cells = indexes.iter().map(|&index| entries[index as usize].clone()).collect();
        Ok(Column { cells, numbers: Some(indexes) })
    }

    fn values(
        &mut self,
        n: usize,
        depth: usize,
        spellings: usize,
        print: impl Fn(usize, i64) -> Vec<u8>,
    ) -> Result<Column, Refusal> {
        let spelled = lists::decode(self.input, n, self.met)?;
        must(spelled.iter().all(|&way| way == ODD || usize::from(way) < spellings), "a spelling must exist")?;
        let odd = spelled.iter().filter(|&&way| way == ODD).count();
        let mut odd_cells = self.column(odd, depth + 1)?.cells.into_iter();
        let link = self.input.byte()?;
        must(link <= 4, "values must have a known link")?;
        self.met.forms.insert(Form::Link(link));
        let keys = match link {
            0 => vec![0; n],
            _ => self.input.byte().and_then(|back| self.numbers_of(back, depth))?,
        };
        let mut misses = self.row(n - odd)?.into_iter();

        let (mut cells, mut numbers, mut slots) = (Vec::new(), Vec::new(), Slots::new(n));
        for i in 0..n {
            if spelled[i] == ODD {
                self.met.forms.insert(Form::OddCell);
                cells.push(odd_cells.next().unwrap());
                numbers.push(numbers.last().copied().unwrap_or(0));
                continue;
            }
            let value = misses.next().unwrap().wrapping_add(match link {
                0 => 0,
                1 => keys[i],
                2 => keys[i.saturating_sub(1)],
                3 => keys[(i + 1).min(n - 1)],
                _ => *slots.of(keys[i]),
            });
            *slots.of(keys[i]) = value;
            cells.push(self.make_cell(print(spelled[i].into(), value))?);
            numbers.push(value);
        }
        Ok(Column { cells, numbers: Some(numbers) })
    }

    fn copy(&mut self, n: usize, depth: usize) -> Result<Column, Refusal> {
        let (back, cut, affix) = (self.input.byte()?, self.input.byte()?, affix(self.input)?);
        let originals = self.referred_to(back, depth)?.cells.clone();
        let marks = lists::decode_marks(self.input, n, self.met)?;
        let mut own_cells = self.column(lists::count_marked(&marks), depth + 1)?.cells.into_iter();
        let mut cells = Vec::new();
        for (original, marked) in originals.iter().zip(marks) {
            let kept = &original[..original.len().saturating_sub(cut.into())];
            cells.push(if marked {
                own_cells.next().unwrap()
            } else {
                self.make_cell([kept, &affix].concat())?
            });
        }
        Ok(Column { cells, numbers: None })
    }

    fn row(&mut self, n: usize) -> Result<Vec<i64>, Refusal> {
        rows::decode(self.input, n, 64, self.met)
    }

    fn referred_to(&self, back: u8, depth: usize) -> Result<&Column, Refusal> {
        must(depth == 1, "a deeper column must not refer to any")?;
        must((1..=FARTHEST_BACK).contains(&back), "a reference must go 1 to 16 columns back")?;
        must(usize::from(back) <= self.columns.len(), "a column that is referred to must exist")?;
        Ok(&self.columns[self.columns.len() - usize::from(back)])
    }

    fn numbers_of(&self, back: u8, depth: usize) -> Result<Vec<i64>, Refusal> {
        let numbers = self.referred_to(back, depth)?.numbers.clone();
        numbers.ok_or(Refusal::Broken("a column that is referred to for numbers must leave some"))
    }

    fn make(&mut self, length: usize) -> Result<(), Refusal> {
        must(length <= self.allowance, "columns must make at most twice their table's size")?;
        self.allowance -= length;
        Ok(())
    }

    fn make_cell(&mut self, text: Vec<u8>) -> Result<Cell, Refusal> {
        self.make(text.len())?;
        Ok(text.into())
    }
}

/// What a column recalls by the numbers of another.
struct Slots(Vec<i64>);

impl Slots {
    fn new(n: usize) -> Self {
        Self(vec![0; n.next_power_of_two()])
    }

    fn of(&mut self, key: i64) -> &mut i64 {
        let slot = key.rem_euclid(self.0.len() as i64);
        &mut self.0[slot as usize]
    }
}
