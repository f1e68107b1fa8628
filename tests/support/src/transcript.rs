//! Every event of a parse as a line of text.

use quick_sax::{
    Attributes, ContentHandler, Context, DeclHandler, DtdHandler, Error, ErrorHandler, Flow,
    InputSource, LexicalHandler, Name, Parser,
};

/// A handler that plays every role and writes down what it is told, with adjacent text joined.
#[derive(Debug, Default)]
pub struct Transcript {
    /// One line for each event, such as `start a k="v"` or `text hi`.
    pub lines: Vec<String>,
    /// For each line, where its event starts: line, column and byte.
    pub places: Vec<(u64, u64, u64)>,
    /// The validity errors.
    pub invalid: Vec<Error>,
    /// What was mended.
    pub repairs: Vec<quick_sax::Repair>,
    /// The error that ended the parse.
    pub failure: Option<Error>,
}

impl Transcript {
    /// Parses an input in one go.
    pub fn of<'a>(parser: &Parser, input: impl Into<InputSource<'a>>) -> Self {
        let mut transcript = Transcript::default();
        transcript.failure = parser.parse(input, &mut transcript).err();
        transcript
    }

    /// Feeds an input in pieces.
    pub fn of_pieces<'a>(
        parser: &Parser,
        system_id: Option<&str>,
        pieces: impl IntoIterator<Item = &'a [u8]>,
    ) -> Self {
        let mut incremental = parser.incremental(Transcript::default());
        let named = system_id.map_or(Ok(()), |id| incremental.set_system_id(id));
        let fed =
            named.and_then(|()| pieces.into_iter().try_for_each(|piece| incremental.feed(piece)));
        let failure = fed.and_then(|()| incremental.close()).err();
        Transcript { failure, ..incremental.into_handler() }
    }

    /// What differs from another transcript, if anything.
    pub fn difference(&self, other: &Transcript) -> Option<String> {
        let entries = |transcript: &Transcript| {
            let lines = transcript
                .lines
                .iter()
                .zip(&transcript.places)
                .map(|(line, place)| format!("{line:?} at {place:?}"));
            let offset = transcript.failure.as_ref().and_then(Error::location).map(|at| at.range());
            lines
                .chain([
                    format!("{:?} at {offset:?}", transcript.failure),
                    format!("{:?}", transcript.repairs),
                ])
                .collect::<Vec<_>>()
        };
        let ours = entries(self);
        let theirs = entries(other);
        ours.iter().zip(&theirs).find(|(a, b)| a != b).map(|(a, b)| format!("{a}, against {b}"))
    }

    fn note(&mut self, cx: &Context<'_>, line: String) -> Flow {
        let at = cx.location();
        self.lines.push(line);
        self.places.push((at.line(), at.column(), at.range().start));
        Ok(())
    }

    fn note_text(&mut self, cx: &Context<'_>, label: &str, text: &str) -> Flow {
        match self.lines.last_mut().filter(|last| last.starts_with(label)) {
            Some(last) => last.push_str(text),
            None => self.note(cx, format!("{label}{text}"))?,
        }
        Ok(())
    }

    fn note_error(&mut self, error: &Error) {
        self.lines.push(format!("{error:?}"));
        self.places.push((0, 0, error.location().map_or(0, |at| at.range().start)));
    }
}

/// Checks that feeding `bytes` in pieces of each size gives what parsing them whole does, and gives
/// the transcript.
pub fn check_chunking(
    parser: &Parser,
    bytes: &[u8],
    system_id: &str,
    sizes: &[usize],
) -> Result<Transcript, String> {
    let whole = Transcript::of(parser, InputSource::from(bytes).with_system_id(system_id));
    for &size in sizes {
        if let Some(difference) =
            whole.difference(&Transcript::of_pieces(parser, Some(system_id), bytes.chunks(size)))
        {
            return Err(format!("whole and in pieces of {size}, it gives {difference}"));
        }
    }
    Ok(whole)
}

/// Defines events that are noted as their label and their arguments.
macro_rules! noted {
    ($($label:literal $method:ident($($argument:ident: $kind:ty),*);)*) => {$(
        fn $method(&mut self, cx: &Context<'_>, $($argument: $kind),*) -> Flow {
            let words: &[Option<&str>] = &[Some($label), $($argument.into()),*];
            self.note(cx, words.iter().map(|word| word.unwrap_or("-")).collect::<Vec<_>>().join(" "))
        }
    )*};
}

macro_rules! roles {
    ($($method:ident -> $role:ident),*) => {$(
        fn $method(&mut self) -> Option<&mut dyn $role> {
            Some(self)
        }
    )*};
}

impl ContentHandler for Transcript {
    fn repaired(&mut self, _: &Context<'_>, repair: &quick_sax::Repair) -> Flow {
        self.repairs.push(repair.clone());
        Ok(())
    }

    noted! {
        "start-document" start_document();
        "end-document" end_document();
        "map" start_prefix_mapping(prefix: Option<&str>, uri: &str);
        "unmap" end_prefix_mapping(prefix: Option<&str>);
        "pi" processing_instruction(target: &str, data: &str);
        "skipped" skipped_entity(name: &str);
    }

    roles!(lexical_handler -> LexicalHandler, dtd_handler -> DtdHandler, decl_handler -> DeclHandler, error_handler -> ErrorHandler);

    fn start_element(
        &mut self,
        cx: &Context<'_>,
        name: Name<'_>,
        attributes: &Attributes<'_>,
    ) -> Flow {
        let attributes: String =
            attributes.iter().map(|attribute| format!(" {attribute:?}")).collect();
        self.note(cx, format!("start {name:?}{attributes}"))
    }

    fn end_element(&mut self, cx: &Context<'_>, name: Name<'_>) -> Flow {
        self.note(cx, format!("end {name:?}"))
    }

    fn characters(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.note_text(cx, "text ", text)
    }

    fn ignorable_whitespace(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        self.note_text(cx, "ignorable ", text)
    }
}

impl LexicalHandler for Transcript {
    noted! {
        "comment" comment(text: &str);
        "start-dtd" start_dtd(name: &str, public_id: Option<&str>, system_id: Option<&str>);
        "subset" internal_subset(text: &str);
        "end-dtd" end_dtd();
        "start-cdata" start_cdata();
        "end-cdata" end_cdata();
        "start-entity" start_entity(name: &str);
        "end-entity" end_entity(name: &str);
    }
}

impl DtdHandler for Transcript {
    noted! {
        "notation" notation_decl(name: &str, public_id: Option<&str>, system_id: Option<&str>);
        "unparsed" unparsed_entity_decl(name: &str, public_id: Option<&str>, system_id: &str, notation: &str);
    }
}

impl DeclHandler for Transcript {
    noted! {
        "element" element_decl(name: &str, model: &str);
        "attribute" attribute_decl(element: &str, attribute: &str, kind: &str, mode: Option<&str>, value: Option<&str>);
        "internal" internal_entity_decl(name: &str, value: &str);
        "external" external_entity_decl(name: &str, public_id: Option<&str>, system_id: &str);
    }
}

impl ErrorHandler for Transcript {
    fn warning(&mut self, warning: Error) -> Flow {
        self.note_error(&warning);
        Ok(())
    }

    fn error(&mut self, error: Error) -> Flow {
        self.note_error(&error);
        self.invalid.push(error);
        Ok(())
    }

    fn fatal_error(&mut self, error: &Error) -> Flow {
        self.note_error(error);
        Ok(())
    }
}
