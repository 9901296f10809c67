//! From an object and the runtime to a static executable.
