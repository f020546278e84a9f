//! Trace-sum identities over finite fields.
