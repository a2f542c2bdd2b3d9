//! A leftist heap: a priority queue that can also be melded with another in logarithmic time.

/// Heaps that share one store, so that melding moves nothing.
pub(super) struct Forest<T> {
    entries: Vec<Entry<T>>,
}

/// One heap of a [`Forest`], known by its top entry.
#[derive(Clone, Copy, Default)]
pub(super) struct Heap(Option<usize>);

struct Entry<T> {
    value: T,
    left: Heap,
    right: Heap,
    /// The length of the path that always turns right. It is the shortest way down, so at most log2(n + 1).
    rank: u32,
}

impl<T: Copy + Ord> Forest<T> {
    pub fn new() -> Self {
        Self { entries: Vec::new() }
    }

    pub fn push(&mut self, heap: Heap, value: T) -> Heap {
        self.entries.push(Entry { value, left: Heap(None), right: Heap(None), rank: 1 });
        self.meld(heap, Heap(Some(self.entries.len() - 1)))
    }

    /// The heap without its least value.
    pub fn pop(&mut self, heap: Heap) -> Heap {
        heap.0.map_or(heap, |top| self.meld(self.entries[top].left, self.entries[top].right))
    }

    /// The least value and the next one.
    pub fn least_two(&self, heap: Heap) -> [Option<T>; 2] {
        let Some(top) = heap.0.map(|top| &self.entries[top]) else { return [None; 2] };
        let below = [top.left, top.right].into_iter().filter_map(|child| Some(self.entries[child.0?].value));
        [Some(top.value), below.min()]
    }

    /// Recurses only down the two rightmost paths, which `rank` keeps short.
    pub fn meld(&mut self, one: Heap, other: Heap) -> Heap {
        let (Some(a), Some(b)) = (one.0, other.0) else { return Heap(one.0.or(other.0)) };
        let (top, rest) = if self.entries[a].value <= self.entries[b].value { (a, other) } else { (b, one) };
        let (mut left, mut right) = (self.entries[top].left, self.meld(self.entries[top].right, rest));
        if self.rank(left) < self.rank(right) {
            (left, right) = (right, left);
        }
        self.entries[top] = Entry { left, right, rank: self.rank(right) + 1, ..self.entries[top] };
        Heap(Some(top))
    }

    fn rank(&self, heap: Heap) -> u32 {
        heap.0.map_or(0, |top| self.entries[top].rank)
    }
}
