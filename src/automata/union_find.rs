//! Disjoint sets in which the caller says who leads: τ removal keeps a class's transitions at its leader.

pub struct UnionFind(Vec<u32>);

impl UnionFind {
    pub fn new(size: usize) -> Self {
        UnionFind((0..size as u32).collect())
    }

    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    /// Puts the class of `member` under the leader of `host`.
    pub fn merge_into(&mut self, member: u32, host: u32) {
        let (member, host) = (self.find(member), self.find(host));
        self.0[member as usize] = host;
    }
}
