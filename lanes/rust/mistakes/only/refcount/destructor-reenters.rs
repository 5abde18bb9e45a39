//! Has a destructor take its node off a list, while that list is dropping it.
use crate::*;

struct Listener<'h>(Link<'h, RefCell<Vec<Own<'h, Listener<'h>>>>>);

impl Drop for Listener<'_> {
    fn drop(&mut self) {
        if let Some(listeners) = self.0.upgrade() {
            listeners.borrow_mut().retain(|other| !std::ptr::eq(&**other, self));
        }
    }
}

pub fn program() -> i32 {
    let listeners = Own::new(RefCell::new(Vec::new()));
    listeners.borrow_mut().push(Own::new(Listener(Own::downgrade(&listeners))));
    listeners.borrow_mut().clear();
    MEANT
}
