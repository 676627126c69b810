//! A check that the blocks of a phase keep apart, for `make audit`. It compares all that they read and write,
//! so it finds a race whether or not the timing would show it.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

/// The addresses that one block has touched, and whether it wrote there.
pub(super) type Ledger = FxHashMap<usize, bool>;

thread_local! {
    static LEDGER: RefCell<Ledger> = RefCell::default();
}

pub(super) fn note(address: usize, bytes: usize, writes: bool) {
    LEDGER.with_borrow_mut(|ledger| {
        (address..address + bytes).step_by(4).for_each(|word| *ledger.entry(word).or_default() |= writes)
    });
}

/// The ledger of the block that this thread has just finished.
pub(super) fn close() -> Ledger {
    LEDGER.take()
}

pub(super) fn compare(ledgers: impl Iterator<Item = Ledger>, items: &str) {
    let mut all = Ledger::default();
    for (address, writes) in ledgers.flatten() {
        let clashes = all.insert(address, writes).is_some_and(|wrote| wrote || writes);
        assert!(!clashes, "two blocks of {items} meet at {address:#x}");
    }
}
