//! The massager and the determinant of a square matrix, or the proof that it is singular.

use super::echelon::prove;
use super::profile::Profile;
use super::search::smith_massager;
use crate::base::context::Context;
use crate::base::error::Result;
use crate::base::view::MatrixView;
use crate::integer::Exact;
use crate::massager::Massager;
use crate::modular::Primes;
use rug::Integer;

pub struct Nonsingular {
    pub massager: Massager,
    pub determinant: Integer,
}

impl Nonsingular {
    /// `None` if one column is shown to depend on others.
    pub fn new(a: MatrixView<'_>, cx: &Context<'_>) -> Result<Option<Self>> {
        let (a, mut primes) = (Exact::new(a, cx)?, Primes::default());
        loop {
            let profile = Profile::new(&a, &mut primes, cx)?;
            if profile.other_cols.is_empty() {
                let massager = smith_massager(&profile.square, cx)?;
                let order = massager.order();
                let determinant = profile.square.cofactor(&order) as i32 * order;
                return Ok(Some(Self { massager, determinant }));
            } else if prove(&a, &profile, &profile.other_cols[..1], None, cx)?.is_some() {
                return Ok(None);
            }
        }
    }
}
