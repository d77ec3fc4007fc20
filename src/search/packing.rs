//! Tuples of small numbers packed into words.

#[derive(Clone, Copy, Debug)]
struct Field {
    word: usize,
    shift: u32,
    mask: u64,
}

/// Most products fit one word, which is not worth a call to `memcpy`.
#[inline(always)]
pub fn copy_state(state: &[u64], to: &mut Vec<u64>) {
    match (state, &mut to[..]) {
        ([word], [own]) => *own = *word,
        _ => state.clone_into(to),
    }
}

/// Where each number of a tuple lies.
#[derive(Clone, Debug)]
pub struct Packing {
    fields: Vec<Field>,
    pub words: usize,
}

impl Packing {
    /// One field for each size, holding the numbers below it. No field straddles two words.
    pub fn new(sizes: impl Iterator<Item = usize>) -> Self {
        let mut word = 0;
        let mut used = 0;
        let field = |size: usize| {
            let bits = size.max(2).next_power_of_two().ilog2();
            if used + bits > u64::BITS {
                word += 1;
                used = 0;
            }
            used += bits;
            Field {
                word,
                shift: used - bits,
                mask: (1 << bits) - 1,
            }
        };
        let fields = sizes.map(field).collect();
        Packing {
            fields,
            words: word + 1,
        }
    }

    /// Reads one field.
    #[inline(always)]
    pub fn get(&self, state: &[u64], index: usize) -> u32 {
        let field = self.fields[index];
        ((state[field.word] >> field.shift) & field.mask) as u32
    }

    /// Takes back from `origin` the whole word that holds a field.
    #[inline(always)]
    pub fn restore(&self, state: &mut [u64], origin: &[u64], index: usize) {
        let word = self.fields[index].word;
        state[word] = origin[word];
    }

    /// Writes one field.
    #[inline(always)]
    pub fn set(&self, state: &mut [u64], index: usize, value: u32) {
        let field = self.fields[index];
        let word = &mut state[field.word];
        *word = (*word & !(field.mask << field.shift)) | (u64::from(value) << field.shift);
    }
}
