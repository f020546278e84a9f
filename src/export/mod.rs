//! Scripts for other systems, which check the claims there from the claims' own definitions.
//!
//! An exported script is a runtime in the target's language, then calls that describe each statement. It takes
//! nothing from tsym's engines but the degrees to try, the witnesses to replay and the results to check.

mod statement;
mod target;
mod terms;

pub use target::Target;

use crate::check::Program;
use crate::report::Outcome;

/// A script that is being written.
pub struct Export {
    target: Target,
    text: String,
}

impl Export {
    pub fn new(target: Target, samples: usize, seed: u64) -> Self {
        let text = format!("{}\n{}", target.runtime(), target.line(&format!("start({samples}, {seed})")));
        Export { target, text }
    }

    /// Adds the statements of `program`, with the outcome that tsym gave for each. `origin` starts their titles.
    pub fn add(&mut self, program: &Program, outcomes: &[Outcome], origin: &str) {
        let mut writer = terms::Writer::new(self.target, &program.definitions);
        for (statement, outcome) in program.statements.iter().zip(outcomes) {
            let calls = statement::calls(&mut writer, program, statement, outcome, origin);
            self.text += &format!("\n{}{calls}", writer.new_definitions(&program.source));
        }
    }

    pub fn finish(self) -> String {
        format!("{}\n{}", self.text, self.target.line("finish()"))
    }
}
