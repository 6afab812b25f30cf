//! A stable sort that takes its memory from the call, where the standard library's would abort if it
//! got none. It sorts indices, so one copy of its code serves every type.

use super::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Buffer;
use std::cmp::Ordering;

impl Context<'_> {
    /// The indices `0..count`, in the order that `compare` gives them. Ties keep their order.
    pub fn order_by(
        &self,
        count: usize,
        compare: &dyn Fn(usize, usize) -> Ordering,
    ) -> Result<Buffer<usize>> {
        let mut order = self.collect(0..count)?;
        order.sort_unstable_by(|&i, &j| compare(i, j).then(i.cmp(&j)));
        self.poll().map(|()| order)
    }

    /// Sorts the values. Ties keep their order.
    pub fn sort_by<T>(&self, values: &mut [T], compare: impl Fn(&T, &T) -> Ordering) -> Result<()> {
        let mut order = self.order_by(values.len(), &|i, j| compare(&values[i], &values[j]))?;
        permute(&mut order, |i, j| values.swap(i, j));
        Ok(())
    }

    /// Sorts the values by a key. Ties keep their order.
    pub fn sort_by_key<T, K: Ord>(&self, values: &mut [T], key: impl Fn(&T) -> K) -> Result<()> {
        self.sort_by(values, |x, y| key(x).cmp(&key(y)))
    }
}

/// Brings what is at `order[i]` to i, for each i, by swaps. That leaves `order` the identity.
pub fn permute(order: &mut [usize], mut swap: impl FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut i = start;
        while order[i] != start {
            swap(i, order[i]);
            i = std::mem::replace(&mut order[i], i);
        }
        order[i] = i;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::options::Options;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let options = Options { seed: Some(1), ..Options::default() };
        let cx = &Context::new(&options);
        for count in 0..80 {
            let mut pairs: Vec<_> = (0..count).map(|k| (cx.random_below(9), k)).collect();
            let mut expected = pairs.clone();
            expected.sort_by_key(|pair| pair.0);
            cx.sort_by_key(&mut pairs, |pair| pair.0).unwrap();
            assert_eq!(pairs, expected);
        }
    }
}
