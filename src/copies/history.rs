//! The rests that a reader keeps for later chunks to copy from.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::decode::Sources;
use super::head::{Fields, RestName};
use super::reference::lock;
use super::{hash, weight};
use crate::error::{Damage, Error};
use crate::kernels::{append_parts, prefer_huge_pages};
use crate::memory::{self, Need};
use crate::model;
use crate::options::Options;
use crate::summary::ChunkKind;

/// Where a chunk is, and what its header says.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    /// Where it starts in the input.
    pub offset: u64,
    /// Where its frame's bytes start in the output, and its own among those.
    pub frame: u64,
    pub position: u64,
    pub size: usize,
    pub checksum: u32,
}

/// The first thread to need its bytes decodes them. So no thread waits for one that is not at work, and a rest that
/// a range has no use for is never decoded.
pub(super) struct Rest {
    pub name: RestName,
    offset: u64,
    state: Mutex<State>,
}

enum State {
    Coded(ChunkKind, Vec<u8>),
    Decoded(Arc<Vec<u8>>),
    Damaged(Damage),
}

impl Rest {
    pub fn coded(fields: &Fields<'_>, offset: u64) -> Result<Self, Error> {
        memory::ensure(fields.rest.len())?;
        let state = Mutex::new(State::Coded(fields.rest_kind, fields.rest.to_vec()));
        Ok(Self { name: fields.head.rest, offset, state })
    }

    pub fn decoded((name, bytes): &(RestName, Arc<Vec<u8>>)) -> Self {
        Self { name: *name, offset: 0, state: Mutex::new(State::Decoded(bytes.clone())) }
    }

    pub fn bytes(&self, decoder: &mut model::Decoder) -> Result<Arc<Vec<u8>>, Error> {
        let mut state = lock(&self.state);
        loop {
            let bytes = match &mut *state {
                State::Decoded(bytes) => return Ok(bytes.clone()),
                State::Damaged(damage) => return Err(damage.at(self.offset)),
                State::Coded(ChunkKind::Stored, bytes) => Ok(std::mem::take(bytes)),
                State::Coded(kind, payload) => self.decode(*kind, payload, decoder),
            };
            *state = match bytes {
                Ok(bytes) if (bytes.len(), hash(&bytes, 0)) == (self.name.size, self.name.checksum) => {
                    State::Decoded(Arc::new(bytes))
                }
                Ok(_) => State::Damaged(Damage("the rest of a chunk fails its checksum")),
                Err(Error::Damaged { cause, .. }) => State::Damaged(Damage(cause)),
                Err(error) => return Err(error),
            };
        }
    }

    fn decode(
        &self,
        kind: ChunkKind,
        payload: &[u8],
        decoder: &mut model::Decoder,
    ) -> Result<Vec<u8>, Error> {
        memory::ensure(self.name.size + Need::to_decode(kind, self.name.size).worker)?;
        let mut bytes = Vec::with_capacity(self.name.size);
        prefer_huge_pages(&mut bytes);
        append_parts(
            &mut bytes,
            &mut [self.name.size],
            |&size| size,
            |_, parts| {
                decoder
                    .decode(kind, payload, memory::can_read, &mut parts[0])
                    .map_err(|it| it.at(self.offset))
            },
        )?;
        Ok(bytes)
    }
}

/// Those of one frame. Read from its start, it holds just what the format lets a chunk copy from. After a seek it
/// is a cache.
#[derive(Default)]
pub(crate) struct History {
    frame: u64,
    /// By the turn in which they came.
    order: BTreeMap<u64, Arc<Rest>>,
    /// The turn for each position.
    turns: BTreeMap<u64, u64>,
    weight: u64,
    /// The bytes in them.
    held: u64,
}

impl History {
    /// What the chunk at `site` needs, as far as it is here. Its own rest is kept.
    pub fn admit(&mut self, site: Site, payload: &[u8], options: &Options) -> Result<Sources, Error> {
        let mut sources = Sources::new(site, payload, options)?;
        self.trim(site, sources.head.window);
        sources
            .find_lenders(|name| Ok(self.turns.get(&name.position).map(|turn| self.order[turn].clone())))?;
        self.keep(sources.own.clone());
        Ok(sources)
    }

    /// Keeps the rest of a chunk that is not wanted itself. Damage in it matters only once it is copied from.
    pub fn pass(&mut self, site: Site, payload: &[u8], options: &Options) -> Result<(), Error> {
        let Ok(fields) = Fields::read(payload, site.position, site.size, site.checksum) else {
            return Ok(());
        };
        self.trim(site, fields.head.window);
        self.keep_within_cap(&fields, site, options).map(drop)
    }

    /// Gets the lenders that are not here from `fetch`, which gives the copies chunk at a position of the output.
    pub fn complete(
        &mut self,
        sources: &mut Sources,
        options: &Options,
        mut fetch: impl FnMut(u64) -> Result<Option<(Site, Vec<u8>)>, Error>,
    ) -> Result<(), Error> {
        let frame = sources.site.frame;
        sources.find_lenders(|name| {
            let Some((site, payload)) = fetch(frame + name.position)? else { return Ok(None) };
            let fields = Fields::read(&payload, site.position, site.size, site.checksum);
            self.keep_within_cap(&fields.map_err(|damage| damage.at(site.offset))?, site, options).map(Some)
        })
    }

    /// These bytes are not handed on, so nothing else would hold them to the cap.
    fn keep_within_cap(
        &mut self,
        fields: &Fields<'_>,
        site: Site,
        options: &Options,
    ) -> Result<Arc<Rest>, Error> {
        options.check_decoded_size(self.held)?;
        let rest = Arc::new(Rest::coded(fields, site.offset)?);
        self.keep(rest.clone());
        Ok(rest)
    }

    fn trim(&mut self, site: Site, window: u64) {
        if site.frame != self.frame {
            *self = Self { frame: site.frame, ..Self::default() };
        }
        while let Some((_, first)) = self.order.first_key_value()
            && self.weight - weight(first.name.size) >= window
        {
            self.forget(first.name.position);
        }
    }

    fn keep(&mut self, rest: Arc<Rest>) {
        let RestName { position, size, .. } = rest.name;
        if size > 0 {
            // A chunk may come twice: after a seek, or in recovery.
            self.forget(position);
            let turn = self.order.last_key_value().map_or(0, |(last, _)| last + 1);
            self.turns.insert(position, turn);
            self.order.insert(turn, rest);
            (self.weight, self.held) = (self.weight + weight(size), self.held + size as u64);
        }
    }

    fn forget(&mut self, position: u64) {
        if let Some(rest) = self.turns.remove(&position).and_then(|turn| self.order.remove(&turn)) {
            (self.weight, self.held) =
                (self.weight - weight(rest.name.size), self.held - rest.name.size as u64);
        }
    }
}
