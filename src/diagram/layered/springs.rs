//! Columns on a line, joined by springs and kept apart by gaps. They start packed tight, and every move keeps the gaps.

/// Each step looks at one spring or one gap. A large graph stops early, and is then only less tidy.
const MOST_STEPS: usize = 3_000_000;
const MOST_SWEEPS: usize = 300;
/// A column pushes at most this many others along.
const LONGEST_TRAIN: usize = 48;
/// Going past the point of balance settles a long chain much sooner.
const OVERSHOOT: f32 = 1.5;
/// Distances below this are nothing.
const SLACK: f32 = 0.05;
/// More columns than this are seen whole only from afar, where a small share of their width is nothing.
const MOST_SETTLED_FINELY: usize = 500;
const ROUGH_SLACK: f32 = 0.005;

/// The columns, by their numbers.
pub(super) struct Springs {
    xs: Vec<f32>,
    /// For each column, its neighbours with the least distance to them: to the left, and to the right.
    gaps: [Vec<Vec<(usize, f32)>>; 2],
    pulls: Vec<Vec<(usize, f32)>>,
    is_moving: Vec<bool>,
    /// For each way, the columns that this sweep has found to have too many others to push.
    is_jammed: [Vec<bool>; 2],
    steps: usize,
}

impl Springs {
    /// Each gap is a left column, a right one and their least distance. A column's own gaps to the left come first.
    pub fn new(count: usize, gaps: &[(usize, usize, f32)]) -> Springs {
        let mut sides = [vec![Vec::new(); count], vec![Vec::new(); count]];
        let mut packed_left = vec![0.0f32; count];
        let mut packed_right = vec![0.0f32; count];
        for &(left, right, gap) in gaps {
            sides[0][right].push((left, gap));
            sides[1][left].push((right, gap));
            packed_left[right] = packed_left[right].max(packed_left[left] + gap);
        }
        for &(left, right, gap) in gaps.iter().rev() {
            packed_right[left] = packed_right[left].min(packed_right[right] - gap);
        }
        // Each packing keeps every gap, so their mean does, and it favours neither side.
        let xs = packed_left
            .iter()
            .zip(&packed_right)
            .map(|(left, right)| (left + right) / 2.0)
            .collect();
        Springs {
            xs,
            gaps: sides,
            pulls: vec![Vec::new(); count],
            is_moving: vec![false; count],
            is_jammed: [vec![false; count], vec![false; count]],
            steps: 0,
        }
    }

    /// Adds a spring of this strength.
    pub fn join(&mut self, one: usize, other: usize, strength: f32) {
        self.pulls[one].push((other, strength));
        self.pulls[other].push((one, strength));
    }

    /// The x of each column once nothing moves.
    pub fn settle(mut self) -> Vec<f32> {
        let mut train = Vec::new();
        let slack = match self.xs.len() > MOST_SETTLED_FINELY {
            true => ROUGH_SLACK * self.width(),
            false => SLACK,
        };
        for _ in 0..MOST_SWEEPS {
            self.is_jammed.iter_mut().for_each(|way| way.fill(false));
            let moved = (0..self.xs.len())
                .map(|column| self.relax(column, &mut train))
                .fold(0.0, f32::max);
            if moved <= slack || self.steps > MOST_STEPS {
                break;
            }
        }
        self.xs
    }

    fn width(&self) -> f32 {
        let reach = |way: f32| self.xs.iter().map(|x| way * x).fold(0.0, f32::max);
        reach(1.0) + reach(-1.0)
    }

    /// How far the springs from outside would move a set of columns.
    fn drift(&mut self, train: &[usize]) -> f32 {
        let mut force = 0.0;
        let mut strength = 0.0;
        for &column in train {
            self.steps += self.pulls[column].len();
            for &(other, own) in self.pulls[column]
                .iter()
                .filter(|(other, _)| !self.is_moving[*other])
            {
                force += own * (self.xs[other] - self.xs[column]);
                strength += own;
            }
        }
        if strength > 0.0 {
            force / strength
        } else {
            0.0
        }
    }

    /// Moves a column the way that it is pulled, with those that it touches on that side. Returns how far.
    fn relax(&mut self, column: usize, train: &mut Vec<usize>) -> f32 {
        let wish = self.drift(&[column]);
        if wish.abs() < SLACK {
            return 0.0;
        }
        let way = wish.signum();
        let side = &self.gaps[usize::from(way > 0.0)];
        let is_jammed = &mut self.is_jammed[usize::from(way > 0.0)];
        let free =
            |xs: &[f32], own: usize, (other, gap): (usize, f32)| way * (xs[other] - xs[own]) - gap;
        train.clear();
        train.push(column);
        self.is_moving[column] = true;
        let mut next = 0;
        while let Some(&own) = train.get(next) {
            if train.len() > LONGEST_TRAIN || is_jammed[own] {
                is_jammed[column] = true;
                train.iter().for_each(|&own| self.is_moving[own] = false);
                return 0.0;
            }
            self.steps += side[own].len();
            for &(other, gap) in &side[own] {
                if free(&self.xs, own, (other, gap)) < SLACK
                    && !std::mem::replace(&mut self.is_moving[other], true)
                {
                    train.push(other);
                }
            }
            next += 1;
        }
        let mut room = f32::MAX;
        for &own in train.iter() {
            for &(other, gap) in &side[own] {
                let free = free(&self.xs, own, (other, gap));
                if free < room && !self.is_moving[other] {
                    room = free;
                }
            }
        }
        let distance = (way * OVERSHOOT * self.drift(train)).min(room).max(0.0);
        for &own in train.iter() {
            self.xs[own] += way * distance;
            self.is_moving[own] = false;
        }
        distance
    }
}
