//! huff typed as gzip and zstd are: no command, and flags that stand for one.

use std::cmp::Reverse;
use std::ffi::OsString;
use std::path::Path;

use super::grammar::{Command, Compress, Decompress, Ignored, Info, Short, Test, grammar, wrong_usage};
use crate::cli::files::metadata;

/// A shorter start of a command's name is as likely a file's.
const SHORTEST_ABBREVIATION: usize = 4;

/// A name of this length is still recognised with two slips in it; a shorter one, with one.
const LONG_NAME: usize = 8;

impl Short {
    /// The command that this stands for. Options for compressing are ignored beside `-d`, because
    /// `tar -I 'huff -9'` runs `huff -9 -d` to extract.
    pub fn spelled_out(self) -> Result<Command, clap::Error> {
        let Self {
            paths,
            decompress,
            test,
            list,
            json,
            packing,
            mut unpacking,
            mut handling,
            selection,
            running,
        } = self;
        let names_files = !paths.is_empty() || !selection.lists.is_empty();
        handling.many = true;
        handling.is_filter = !names_files && handling.output.is_none();
        if json && !list {
            return Err(wrong_usage("", "--json goes with -l"));
        }
        if list {
            let verbose = running.verbose && !running.quiet;
            Ok(Command::Info(Info {
                paths,
                json,
                selection,
                verbose,
                prefers_rows: !verbose,
                threads: Some(running.threads()),
            }))
        } else if test {
            Ok(Command::Test(Test { paths, selection, running, ignored: Ignored::default() }))
        } else if decompress {
            // Without a FILE this has always been a filter that refuses plain data.
            unpacking.pass_through |= handling.to_stdout && handling.force && names_files;
            Ok(Command::Decompress(Decompress {
                paths,
                unpacking,
                handling,
                selection,
                running,
                ignored: Ignored::default(),
            }))
        } else if unpacking.range.is_some() || unpacking.recover || unpacking.pass_through {
            Err(wrong_usage("", "--range, --recover and --pass-through are for decompressing; add -d"))
        } else {
            Ok(Command::Compress(Compress { paths, packing, handling, selection, running }))
        }
    }

    /// `huff compres --rm a` must not get as far as `a`.
    pub fn refuse_misplaced_command(&self, words: &[OsString]) -> Result<(), clap::Error> {
        let first = self.paths.first().filter(|_| !words.iter().any(|word| word == "--"));
        first.map_or(Ok(()), |first| refuse_if_like_a_command(first))
    }
}

fn refuse_if_like_a_command(first: &Path) -> Result<(), clap::Error> {
    let is_pattern = |word: &str| cfg!(windows) && word.contains(['*', '?']);
    let is_missing = |word: &&str| !is_pattern(word) && metadata::of_entry(first).is_err();
    let Some(word) = first.to_str().filter(is_missing) else { return Ok(()) };
    let grammar = grammar();
    let names = grammar.get_subcommands().map(clap::Command::get_name).chain(["help"]);
    let lowercase = word.to_lowercase();
    let near = names.filter_map(|name| Some((slips(&lowercase, name)?, name)));
    // `uncompress` is as far from `compress` as from `decompress`.
    let nearest = near.min_by_key(|(slips, name)| (*slips, Reverse(name.len())));
    match nearest {
        None => Ok(()),
        Some((_, name)) if name == word => {
            Err(wrong_usage(name, &format!("options go after the command: 'huff {name} [OPTIONS]'")))
        }
        Some((_, name)) => {
            let message = format!("{word:?} is neither a file nor a command; did you mean '{name}'?");
            Err(wrong_usage(name, &message))
        }
    }
}

/// How far `word` is from a command's `name`, if it may have been meant as that.
fn slips(word: &str, name: &str) -> Option<usize> {
    let slips = strsim::damerau_levenshtein(word, name);
    let is_abbreviation = word.len() >= SHORTEST_ABBREVIATION && name.starts_with(word);
    (is_abbreviation || slips <= if name.len() >= LONG_NAME { 2 } else { 1 }).then_some(slips)
}
