//! Showing an untrapped error in the file that the program came from.

use frontend::Excerpt;
use machines::Report;
use media::listing::Problem;

use super::Session;
use crate::host::diagnostics::marked_line;
use crate::host::message::{say, tell};

impl Session {
    /// Explains an error on standard error.
    pub fn tell_error(&self, report: &Report) {
        tell(self.error_heading(report));
        if let (Some(program), Some(problem)) = (&self.program, self.locate(report)) {
            say(marked_line(program.path(), &problem));
        }
    }

    /// The same for the terminal and the window, if the file has the line.
    pub fn error_excerpt(&self, report: &Report) -> Option<Excerpt> {
        let problem = self.locate(report)?;
        Some(Excerpt::new(&self.error_heading(report), &problem.text, problem.columns))
    }

    /// The file, the line, the error and its meaning.
    pub fn error_heading(&self, report: &Report) -> String {
        let place = self.program.as_ref().map(|program| format!("{}: ", program.place_of(report)));
        format!("{}{}: {}", place.unwrap_or_default(), report.message, report.meaning)
    }

    fn locate(&self, report: &Report) -> Option<Problem> {
        let source = &self.program.as_ref()?.source;
        frontend::locate_error(source, &self.loaded_listing, self.machine.as_ref(), report)
    }
}
