//! An input must give the same events, positions and error when pulled as when pushed.

use quick_sax::pull::{Event, PullFeed};
use quick_sax::{
    Attributes, ContentHandler, Context, Error, ErrorHandler, ErrorKind, Flow, InputSource,
    LexicalHandler, Location, Name, Parser,
};

/// One line for each event that a pull reader has, and one for each error.
#[derive(Default)]
struct Lines {
    all: Vec<String>,
    /// Text that may go on: its label, its start and itself.
    text: Option<(&'static str, Location, String)>,
    declarations: String,
    doctype: Option<Location>,
}

impl Lines {
    fn add(&mut self, at: &Location, what: String) -> Flow {
        self.end_text();
        self.all.push(format!("{at} {:?} {what}", at.range().start));
        Ok(())
    }

    fn add_error(&mut self, error: &Error) {
        self.end_text();
        self.all.push(format!("{error:?}"));
    }

    fn add_text(&mut self, label: &'static str, cx: &Context<'_>, text: &str) -> Flow {
        if self.text.as_ref().is_some_and(|open| open.0 != label) {
            self.end_text();
        }
        self.text.get_or_insert_with(|| (label, cx.location(), String::new())).2.push_str(text);
        Ok(())
    }

    fn end_text(&mut self) {
        if let Some((label, at, text)) = self.text.take() {
            _ = self.add(&at, format!("{label} {text:?}"));
        }
    }

    fn add_outside_doctype(&mut self, cx: &Context<'_>, what: String) -> Flow {
        if self.doctype.is_some() { Ok(()) } else { self.add(&cx.location(), what) }
    }
}

fn start_tag(name: Name<'_>, attributes: &Attributes<'_>, declarations: &str) -> String {
    let attributes = attributes.iter().map(|attribute| {
        let skipped: Vec<_> = attribute.skipped_entities().collect();
        format!(
            " {attribute:?} {} {} {} {skipped:?}",
            attribute.name().local_name(),
            attribute.kind(),
            attribute.is_specified()
        )
    });
    format!("start {name:?} {}{declarations}{}", name.local_name(), attributes.collect::<String>())
}

impl ContentHandler for Lines {
    fn start_document(&mut self, cx: &Context<'_>) -> Flow {
        cx.declaration()
            .map_or(Ok(()), |declaration| self.add(&cx.location(), format!("{declaration:?}")))
    }

    fn end_document(&mut self, _: &Context<'_>) -> Flow {
        self.add(&Location::default(), "end of the document".to_owned())
    }

    fn start_prefix_mapping(&mut self, _: &Context<'_>, prefix: Option<&str>, uri: &str) -> Flow {
        self.declarations += &format!(" {:?}", (prefix, uri));
        Ok(())
    }

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let declarations = std::mem::take(&mut self.declarations);
        self.add(&cx.location(), start_tag(name, attributes, &declarations))
    }

    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        self.add(&cx.location(), format!("end {name:?}"))
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.add_text("text", cx, text)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.add_text("space", cx, text)
    }

    fn processing_instruction(&mut self, cx: &Context<'_>, target: &str, data: &str) -> Flow {
        self.add_outside_doctype(cx, format!("instruction {target} {data:?}"))
    }

    fn skipped_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if cx.is_in_attribute() {
            Ok(())
        } else {
            self.add_outside_doctype(cx, format!("skipped {name}"))
        }
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }

    fn error_handler(&mut self) -> Option<&mut dyn ErrorHandler> {
        Some(self)
    }
}

impl LexicalHandler for Lines {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.add_outside_doctype(cx, format!("comment {text:?}"))
    }

    fn start_dtd(&mut self, cx: &Context<'_>, _: &str, _: Option<&str>, _: Option<&str>) -> Flow {
        self.doctype = Some(cx.location());
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        let start = self.doctype.take().unwrap_or_default();
        self.add(&start, format!("{:?}", cx.dtd()))
    }
}

impl ErrorHandler for Lines {
    fn warning(&mut self, _: Error) -> Flow {
        Ok(())
    }

    fn error(&mut self, error: Error) -> Flow {
        self.add_error(&error);
        Ok(())
    }
}

fn describe(event: Event<'_>) -> String {
    match event {
        Event::Start(tag) => {
            let declarations: String =
                tag.declarations().map(|declaration| format!(" {declaration:?}")).collect();
            start_tag(tag.name(), &tag.attributes(), &declarations)
        }
        Event::End(name) => format!("end {name:?}"),
        Event::Text(text) => format!("text {text:?}"),
        Event::IgnorableWhitespace(text) => format!("space {text:?}"),
        Event::Comment(text) => format!("comment {text:?}"),
        Event::Instruction { target, data } => format!("instruction {target} {data:?}"),
        Event::SkippedEntity(name) => format!("skipped {name}"),
        Event::Declaration(declaration) => format!("{declaration:?}"),
        Event::Doctype(dtd) => format!("{:?}", Some(dtd)),
        other => format!("{other:?}"),
    }
}

fn pulled(mut feed: PullFeed, bytes: &[u8], piece_len: usize) -> Vec<String> {
    let mut lines = Lines::default();
    let mut pieces = bytes.chunks(piece_len);
    let mut is_in_document = false;
    loop {
        let found = if is_in_document {
            feed.next().map(|event| event.is_some())
        } else {
            feed.next_document()
        };
        match (found, feed.event()) {
            (Err(error), _) if error.kind() == ErrorKind::Invalid => lines.add_error(&error),
            (Err(error), _) => break lines.add_error(&error),
            (Ok(false), _) if feed.needs_input() => match pieces.next() {
                Some(piece) => feed.feed(piece),
                None => feed.close(),
            },
            (Ok(true), None) => is_in_document = true,
            (Ok(true), Some(event)) => {
                // An owned copy must say the same.
                assert_eq!(describe(event.into_owned().as_event()), describe(event));
                _ = lines.add(&feed.location(), describe(event));
            }
            (Ok(false), _) if std::mem::take(&mut is_in_document) => {
                _ = lines.add(&Location::default(), "end of the document".to_owned());
            }
            (Ok(false), _) => break,
        }
    }
    lines.all
}

/// Checks pulling with the input fed whole and in pieces of each size.
pub fn check_pulling(
    parser: &Parser,
    bytes: &[u8],
    system_id: &str,
    sizes: &[usize],
) -> Result<(), String> {
    let mut pushed = Lines::default();
    let input = InputSource::from(bytes).with_system_id(system_id);
    if let Err(error) = parser.clone().whole_text(false).parse(input, &mut pushed) {
        pushed.add_error(&error);
    }
    for &size in [usize::MAX].iter().chain(sizes) {
        let mut feed = parser.pull_feed();
        feed.set_system_id(system_id).map_err(|error| error.to_string())?;
        let pulled = pulled(feed, bytes, size);
        if let Some(at) = (0..=pulled.len()).find(|&at| pushed.all.get(at) != pulled.get(at)) {
            let pushed = pushed.all.get(at);
            let pulled = pulled.get(at);
            return Err(format!(
                "pushed it gives {pushed:?}, and pulled in pieces of {size} {pulled:?}"
            ));
        }
    }
    Ok(())
}
