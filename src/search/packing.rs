//! Tuples of small numbers packed into words.

#[derive(Clone, Copy, Debug)]
struct Field {
    word: u32,
    shift: u32,
    mask: u64,
}

#[derive(Clone, Debug)]
pub struct Packing {
    fields: Vec<Field>,
    pub words: usize,
}

impl Packing {
    /// One field for each size, holding the numbers below it. No field straddles two words.
    pub fn new(sizes: impl Iterator<Item = usize>) -> Self {
        let (mut word, mut used) = (0, 0);
        let field = |size: usize| {
            let bits = size.max(2).next_power_of_two().ilog2();
            if used + bits > u64::BITS {
                (word, used) = (word + 1, 0);
            }
            used += bits;
            Field { word, shift: used - bits, mask: (1 << bits) - 1 }
        };
        let fields = sizes.map(field).collect();
        Packing { fields, words: word as usize + 1 }
    }

    #[inline(always)]
    pub fn get(&self, state: &[u64], index: usize) -> u32 {
        let field = self.fields[index];
        ((state[field.word as usize] >> field.shift) & field.mask) as u32
    }

    /// Takes back from `origin` the whole word that holds a field.
    #[inline(always)]
    pub fn restore(&self, state: &mut [u64], origin: &[u64], index: usize) {
        let word = self.fields[index].word as usize;
        state[word] = origin[word];
    }

    #[inline(always)]
    pub fn set(&self, state: &mut [u64], index: usize, value: u32) {
        let field = self.fields[index];
        let word = &mut state[field.word as usize];
        *word = (*word & !(field.mask << field.shift)) | (u64::from(value) << field.shift);
    }
}
