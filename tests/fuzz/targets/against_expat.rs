//! Verdicts and events equal expat's, where both implement the same rules. Needs libexpat.

#![no_main]

use std::ffi::{CStr, c_char, c_int, c_void};

use quick_sax::{Attributes, ContentHandler, Context, ErrorKind, Flow, LexicalHandler, Name};

type Text = *const c_char;

#[link(name = "expat")]
unsafe extern "C" {
    fn XML_ParserCreate(encoding: Text) -> *mut c_void;
    fn XML_SetUserData(parser: *mut c_void, log: *mut c_void);
    fn XML_SetParamEntityParsing(parser: *mut c_void, when: c_int) -> c_int;
    fn XML_SetElementHandler(
        parser: *mut c_void,
        start: unsafe extern "C" fn(&mut Log, Text, *const Text),
        end: extern "C" fn(&mut Log, Text),
    );
    fn XML_SetCharacterDataHandler(
        parser: *mut c_void,
        handler: unsafe extern "C" fn(&mut Log, *const u8, c_int),
    );
    fn XML_SetCommentHandler(parser: *mut c_void, handler: unsafe extern "C" fn(&mut Log, Text));
    fn XML_SetProcessingInstructionHandler(
        parser: *mut c_void,
        handler: unsafe extern "C" fn(&mut Log, Text, Text),
    );
    fn XML_Parse(parser: *mut c_void, bytes: *const u8, len: c_int, is_final: c_int) -> c_int;
    fn XML_ParserFree(parser: *mut c_void);
}

/// The events, with control characters as marks, since XML 1.0 has none of those.
#[derive(Default)]
struct Log(Vec<u8>);

impl Log {
    fn add(&mut self, mark: u8, parts: &[&[u8]]) -> Flow {
        parts.iter().for_each(|part| self.0.extend([&[mark], *part].concat()));
        self.0.push(0);
        Ok(())
    }
}

unsafe fn bytes<'a>(text: Text) -> &'a [u8] {
    unsafe { CStr::from_ptr(text) }.to_bytes()
}

unsafe extern "C" fn start(log: &mut Log, name: Text, attributes: *const Text) {
    let rest = (0..)
        .map(|index| unsafe { *attributes.add(index) })
        .take_while(|pointer| !pointer.is_null());
    let _ = log.add(
        1,
        &[name]
            .into_iter()
            .chain(rest)
            .map(|pointer| unsafe { bytes(pointer) })
            .collect::<Vec<_>>(),
    );
}

extern "C" fn end(log: &mut Log, _: Text) {
    let _ = log.add(2, &[b""]);
}

unsafe extern "C" fn text(log: &mut Log, text: *const u8, len: c_int) {
    log.0.extend(unsafe { std::slice::from_raw_parts(text, len as usize) });
}

unsafe extern "C" fn comment(log: &mut Log, text: Text) {
    let _ = log.add(3, &[unsafe { bytes(text) }]);
}

unsafe extern "C" fn instruction(log: &mut Log, target: Text, data: Text) {
    let _ = log.add(4, &unsafe { [bytes(target), bytes(data)] });
}

fn expat(input: &[u8]) -> Option<Log> {
    const ALWAYS: c_int = 2;
    let mut log = Log::default();
    // SAFETY: the parser is freed before the log and the input go.
    let status = unsafe {
        let parser = XML_ParserCreate(std::ptr::null());
        XML_SetUserData(parser, (&raw mut log).cast());
        XML_SetParamEntityParsing(parser, ALWAYS);
        XML_SetElementHandler(parser, start, end);
        XML_SetCharacterDataHandler(parser, text);
        XML_SetCommentHandler(parser, comment);
        XML_SetProcessingInstructionHandler(parser, instruction);
        let status = XML_Parse(parser, input.as_ptr(), input.len() as c_int, 1);
        XML_ParserFree(parser);
        status
    };
    (status == 1).then_some(log)
}

#[derive(Default)]
struct Ours {
    log: Log,
    has_skipped: bool,
}

impl ContentHandler for Ours {
    fn start_element(&mut self, _: &Context, name: Name, attributes: &Attributes) -> Flow {
        let rest =
            attributes.iter().flat_map(|attribute| [attribute.name().qname(), attribute.value()]);
        self.log
            .add(1, &[name.qname()].into_iter().chain(rest).map(str::as_bytes).collect::<Vec<_>>())
    }

    fn end_element(&mut self, _: &Context, _: Name) -> Flow {
        self.log.add(2, &[b""])
    }

    fn characters(&mut self, _: &Context, text: &str) -> Flow {
        self.log.0.extend(text.as_bytes());
        Ok(())
    }

    fn processing_instruction(&mut self, _: &Context, target: &str, data: &str) -> Flow {
        self.log.add(4, &[target.as_bytes(), data.as_bytes()])
    }

    fn skipped_entity(&mut self, cx: &Context, name: &str) -> Flow {
        self.has_skipped |= name.starts_with('%') || cx.is_in_attribute();
        Ok(())
    }

    fn lexical_handler(&mut self) -> Option<&mut dyn LexicalHandler> {
        Some(self)
    }
}

impl LexicalHandler for Ours {
    fn comment(&mut self, _: &Context, text: &str) -> Flow {
        self.log.add(3, &[text.as_bytes()])
    }
}

/// expat has the fourth edition's names, fewer encodings, no XML 1.1, and takes any version number.
fn has_common_rules(input: &str) -> bool {
    let declaration = input
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once('>'))
        .map(|(declaration, _)| declaration);
    let is_usual = |declaration: &str| {
        let declaration = declaration.replace('\'', "\"");
        (!declaration.contains("version") || declaration.contains("version=\"1.0\""))
            && (!declaration.contains("encoding") || declaration.contains("encoding=\"UTF-8\""))
    };
    input.chars().all(|c| c != '\0' && c <= '\u{FF}') && declaration.is_none_or(is_usual)
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut ours = Ours::default();
    let verdict = fuzz::parser().namespaces(false).parse(input.as_bytes(), &mut ours);
    // After an unread parameter entity expat checks declarations less, as XML §5.1 allows.
    let is_limited =
        verdict.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Limit(_)));
    // Character references in an entity's value can spell any name.
    let may_have_new_names =
        input.contains("<!ENTITY") && ours.log.0.iter().any(|&byte| byte > 0xC3);
    if !has_common_rules(input) || may_have_new_names || is_limited || ours.has_skipped {
        return;
    }
    let shown = |log: Log| String::from_utf8_lossy(&log.0).into_owned();
    assert_eq!(
        verdict.is_ok().then(|| shown(ours.log)),
        expat(input.as_bytes()).map(shown),
        "{verdict:?}"
    );
});
