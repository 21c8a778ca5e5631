//! The numbers by which a plan and an evaluation refer to their parts.

macro_rules! ids {
    ($($(#[$about:meta])* $name:ident,)*) => {$(
        index_vec::define_index_type! {
            $(#[$about])*
            pub struct $name = u32;
            DISABLE_MAX_INDEX_CHECK = true;
        }
    )*};
}

ids! {
    /// A predicate that the program defines or declares.
    PredicateId,
    /// A tabled predicate that the goals reach.
    TableId,
    /// Lower strata have lower numbers.
    StratumId,
    /// A call variant that a bottom-up evaluation has reached.
    SiteId,
}
