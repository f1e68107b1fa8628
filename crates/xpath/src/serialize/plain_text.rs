//! The method `text`: §8 of Serialization.

use quick_sax::Name;

use super::Output;
use super::markup::{Markup, StartTag};
use super::parameters::Run;
use crate::fault::Outcome;
use crate::meter::Meter;

pub(super) struct PlainText<'p, 'o> {
    output: &'p mut Output<'o>,
}

impl<'p, 'o> PlainText<'p, 'o> {
    pub(super) fn new(output: &'p mut Output<'o>) -> Self {
        PlainText { output }
    }
}

impl Markup for PlainText<'_, '_> {
    fn start(&mut self, _: &StartTag<'_>, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn end(&mut self, _: Name<'_>, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn text(&mut self, text: &str, _: Option<Name<'_>>, meter: &mut Meter) -> Outcome<()> {
        let parameters = self.output.parameters();
        parameters.for_each_run(text, meter, |run, meter| {
            let (Run::Plain(text) | Run::Mapped(text)) = run;
            if parameters.follows_xsltproc {
                self.output.push_with_references(text, meter)
            } else {
                self.output.push_encodable(text, meter)
            }
        })
    }

    fn unescaped(&mut self, text: &str, meter: &mut Meter) -> Outcome<()> {
        self.text(text, None, meter)
    }

    fn comment(&mut self, _: &str, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn instruction(&mut self, _: &str, _: &str, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }

    fn finish(self, _: &mut Meter) -> Outcome<()> {
        Ok(())
    }
}
