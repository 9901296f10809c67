//! The languages Exp and Fun.
