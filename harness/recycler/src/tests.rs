use super::*;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::hint::black_box;
use std::panic::catch_unwind;
use std::thread;

#[global_allocator]
static ALLOCATOR: Recycler = Recycler;

const LARGEST: usize = SMALLEST << (SIZES - 1);

fn shelves_in_use() -> usize {
    SHELVES.with(|shelves| shelves.iter().filter(|shelf| !shelf.latest.get().is_null()).count())
}

fn filled(size: usize, byte: u8) -> Vec<u8> {
    black_box(vec![byte; size])
}

#[test]
fn a_block_is_the_smallest_that_fits() {
    for size in 1..=LARGEST {
        let shelf = shelf_for(Layout::from_size_align(size, 1).unwrap()).unwrap();
        assert_eq!(block(shelf).size(), size.next_power_of_two().max(SMALLEST));
    }
    assert_eq!(shelf_for(Layout::from_size_align(LARGEST + 1, 1).unwrap()), None);
    assert_eq!(shelf_for(Layout::from_size_align(64, 2 * SMALLEST).unwrap()), None);
}

#[test]
fn a_freed_block_comes_back_and_is_zeroed_on_request() {
    recycling(|| {
        let first = filled(5_000, 7);
        let address = first.as_ptr();
        drop(first);
        assert_eq!(shelves_in_use(), 1);
        let second = filled(8_000, 0);
        assert_eq!((second.as_ptr(), shelves_in_use()), (address, 0));
        assert!(second.iter().all(|&byte| byte == 0));
    });
}

#[test]
fn nothing_is_kept_before_or_after_the_work_however_it_ends() {
    drop(filled(100, 1));
    assert_eq!(shelves_in_use(), 0);
    recycling(|| drop(filled(100, 1)));
    assert_eq!(shelves_in_use(), 0);
    assert!(catch_unwind(|| recycling(|| std::panic::resume_unwind(Box::new(filled(100, 1).len())))).is_err());
    drop(filled(100, 1));
    assert_eq!(shelves_in_use(), 0);
}

#[test]
fn a_shelf_has_a_limit() {
    recycling(|| {
        drop(Vec::from_iter((0..3 * MOST_KEPT).map(|_| filled(SMALLEST, 1))));
        let mut again = Vec::with_capacity(3 * MOST_KEPT);
        while SHELVES.with(|shelves| !shelves[0].latest.get().is_null()) {
            again.push(filled(SMALLEST, 1));
        }
        assert_eq!(again.len(), MOST_KEPT);
    });
}

#[test]
fn a_wide_alignment_is_kept() {
    #[repr(align(256))]
    #[derive(Clone)]
    struct Wide;
    recycling(|| {
        let boxes = black_box(vec![Box::new((Wide, 0u8)); 20]);
        assert!(boxes.iter().all(|it| (&raw const **it).is_aligned()));
    });
}

#[test]
fn contents_survive_growing_shrinking_and_a_change_of_thread() {
    let churn = |seed: u64, blocks: &mut Vec<Vec<u8>>| {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        for _ in 0..5_000 {
            let (at, bits) = (random.random_range(0..blocks.len()), random.random_range(0..17));
            let size = random.random_range(0..=1 << bits);
            assert!(blocks[at].iter().all(|&byte| byte == at as u8));
            match random.random_range(0..3) {
                0 => blocks[at] = filled(size, at as u8),
                1 => blocks[at].resize(size, at as u8),
                _ => blocks[at].shrink_to_fit(),
            }
        }
    };
    let mut blocks = vec![Vec::new(); 200];
    for seed in 0..4 {
        thread::scope(|scope| _ = scope.spawn(|| recycling(|| churn(2 * seed, &mut blocks))));
        churn(2 * seed + 1, &mut blocks);
    }
}
