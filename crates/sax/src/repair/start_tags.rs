//! A start tag that is broken, or that HTML lets stand without an end tag.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::ahead::{Ahead, Looked, is_gap, is_odd_space};
use super::attributes::{LooseTag, LooseValue, TagEnding, TagPiece, read_tag};
use super::nesting::{Fate, Nesting};
use super::records::Suspicion;
use super::references::mend_reference;
use super::{Answer, DocumentPhase, Patch, Surroundings, html};
use crate::event::XSI_NAMESPACE;
use crate::event::{Name, XML_NAMESPACE, check_binding};
use crate::report::{Quoted, RepairKind};
use crate::syntax::{is_qualified_name, is_space_byte};

const USUAL_NAMESPACES: [(&str, &str); 24] = [
    ("android", "http://schemas.android.com/apk/res/android"),
    ("atom", "http://www.w3.org/2005/Atom"),
    ("cc", "http://creativecommons.org/ns#"),
    ("content", "http://purl.org/rss/1.0/modules/content/"),
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("g", "http://base.google.com/ns/1.0"),
    ("geo", "http://www.w3.org/2003/01/geo/wgs84_pos#"),
    ("georss", "http://www.georss.org/georss"),
    ("inkscape", "http://www.inkscape.org/namespaces/inkscape"),
    ("itunes", "http://www.itunes.com/dtds/podcast-1.0.dtd"),
    ("media", "http://search.yahoo.com/mrss/"),
    ("o", "urn:schemas-microsoft-com:office:office"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("slash", "http://purl.org/rss/1.0/modules/slash/"),
    ("sodipodi", "http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"),
    ("sy", "http://purl.org/rss/1.0/modules/syndication/"),
    ("wfw", "http://wellformedweb.org/CommentAPI/"),
    ("xhtml", "http://www.w3.org/1999/xhtml"),
    ("xlink", "http://www.w3.org/1999/xlink"),
    ("xs", "http://www.w3.org/2001/XMLSchema"),
    ("xsd", "http://www.w3.org/2001/XMLSchema"),
    ("xsi", XSI_NAMESPACE),
];

fn usual_namespace(prefix: &str) -> Cow<'static, str> {
    let usual = USUAL_NAMESPACES.iter().find(|usual| usual.0 == prefix);
    usual.map_or_else(|| format!("urn:undeclared:{prefix}").into(), |usual| usual.1.into())
}

/// The name, with `_` for each colon that Namespaces in XML does not allow.
pub(super) fn qualified<'n>(name: &'n str, around: &dyn Surroundings) -> Cow<'n, str> {
    if !around.document().namespace_aware || name.is_empty() || is_qualified_name(name) {
        return name.into();
    }
    let with_one =
        name.split_once(':').map(|(prefix, local)| format!("{prefix}:{}", local.replace(':', "_")));
    with_one.filter(|name| is_qualified_name(name)).unwrap_or_else(|| name.replace(':', "_")).into()
}

fn parent_that_html_ends<'a>(name: &str, around: &'a dyn Surroundings) -> Option<&'a str> {
    around
        .open_names()
        .next()
        .filter(|parent| around.depth() > 1 && html::implies_end_of(name, parent))
}

fn end_before(parent: &str, name: &str) -> Patch {
    let action = format!("ended {} before the next {}, as HTML does", Quoted(parent), Quoted(name));
    Patch::replacing(0, format!("</{parent}>"), RepairKind::MissingEndTag, action)
}

/// Judges a tag that the strict parser has not tried yet.
pub(super) fn check_suspect(
    ahead: Ahead<'_>,
    nesting: &mut Nesting,
    around: &dyn Surroundings,
) -> Looked<Answer> {
    let name = ahead.name(1)?;
    let tag = read_tag(ahead, 1 + name.len(), true, most_parts(around))?;
    if !is_tag(name, &tag, ahead, nesting, around)? {
        return Ok(Answer::Sound(1));
    }
    let mut fate = None;
    if let Some(parent) = parent_that_html_ends(name, around) {
        // In `<li>one<li>`, the second ends the first, unless that has an end tag later.
        fate = Some(nesting.fate_of_suspect(parent, ahead, 0, around)?);
        if fate == Some(Fate::NeverEnds) {
            return Ok(Answer::Patch(end_before(parent, name)));
        }
    } else if tag.ending == TagEnding::Bracket && html::is_void(name, !tag.parts.is_empty()) {
        // `<br>` ends at once, unless a `</br>` follows.
        fate = Some(nesting.fate_of_suspect(name, ahead, tag.end, around)?);
        if fate == Some(Fate::NeverEnds) {
            return Ok(mend(ahead, nesting, around)?.map_or(Answer::Sound(1), Answer::Patch));
        }
    }
    let sound_len = match fate {
        Some(Fate::Sound(len) | Fate::SoundSoFar(len)) => len.max(1),
        _ => 1,
    };
    Ok(match nesting.check_record(name, ahead, around)? {
        Suspicion::NextRecord(patch) => Answer::Patch(patch),
        Suspicion::Nests => Answer::Nests { name: name.to_owned(), sound_len },
        // If HTML gave no cause either, the watch has mistaken it for another name.
        Suspicion::Unrelated if fate.is_none() && !html::may_be_suspect(name) => {
            Answer::Nests { name: name.to_owned(), sound_len }
        }
        Suspicion::Unrelated => Answer::Sound(sound_len),
    })
}

/// Each part of a tag becomes an attribute or needs a repair, so one more than this passes a limit.
fn most_parts(around: &dyn Surroundings) -> usize {
    let attributes = around.document().limits.max_attributes;
    attributes.saturating_add(around.repairs_left()).saturating_add(1)
}

/// Tells a broken tag from text such as `a<b and c>d` or `<me@example.org>`.
fn is_tag(
    name: &str,
    tag: &LooseTag,
    ahead: Ahead<'_>,
    nesting: &mut Nesting,
    around: &dyn Surroundings,
) -> Looked<bool> {
    let follows_name = ahead.text()[1 + name.len()..].chars().next();
    let may_follow_name = |character| is_gap(character) || character == '>' || character == '/';
    // `a < b` has no name, and that of `<me@example.org>` runs on.
    if name.is_empty() || !follows_name.is_none_or(may_follow_name) {
        return Ok(false);
    }
    let has = |passes: fn(&TagPiece) -> bool| tag.parts.iter().any(passes);
    let has_quoted_value =
        has(|part| matches!(part, TagPiece::Attribute { value: LooseValue::Quoted { .. }, .. }));
    let has_bare_value =
        has(|part| matches!(part, TagPiece::Attribute { value: LooseValue::Bare(_), .. }));
    let has_junk = has(|part| matches!(part, TagPiece::Junk(_)));
    Ok(match tag.ending {
        // `<a x="1"` is a tag, however it goes on.
        _ if has_quoted_value => true,
        // The input ends with `<a x`.
        TagEnding::Cut => true,
        // In `a <b and c</p>`, the next `<` comes before any `>`.
        TagEnding::Missing => false,
        // `<a x=1 ?>` is a tag if it ends as one. Text seldom has both an `=` and an end tag.
        _ if has_junk => {
            has_bare_value && (tag.ending == TagEnding::Slash || has_end_tag(name, tag, ahead)?)
        }
        // Text seldom has the `/>` of `<a b/>`.
        TagEnding::Slash => true,
        // `<a>` and `<a x=1>` are tags.
        _ if tag.parts.is_empty() || has_bare_value => true,
        // Only words follow the name. `<option selected>` has an end tag, and `a<b and c>d` none.
        _ => {
            html::is_void(name, true)
                || around.phase() == DocumentPhase::BeforeRoot
                || nesting.fate_of(name, ahead.up_to(tag.end + 4096), tag.end, around)?
                    != Fate::NeverEnds
        }
    })
}

fn has_end_tag(name: &str, tag: &LooseTag, ahead: Ahead<'_>) -> Looked<bool> {
    Ok(ahead.up_to(tag.end + 4096).find(tag.end, &format!("</{name}>"))?.is_some())
}

/// The patch for the start tag that the text begins with, unless that is no tag.
pub(super) fn mend(
    ahead: Ahead<'_>,
    nesting: &mut Nesting,
    around: &dyn Surroundings,
) -> Looked<Option<Patch>> {
    let name = ahead.name(1)?;
    if ahead.ends_at(1 + name.len())? {
        // The input ends with `<ite`.
        return Ok(Some(Patch::replacing(
            1 + name.len(),
            "",
            RepairKind::Truncated,
            "the input ends in this name, so dropped it",
        )));
    } else if name.is_empty() {
        return Ok(None);
    }
    let tag = read_tag(ahead, 1 + name.len(), html::is_void(name, true), most_parts(around))?;
    if !is_tag(name, &tag, ahead, nesting, around)? {
        return Ok(None);
    }
    // The parser may have refused the tag before it came to suspect it.
    if let Some(parent) = parent_that_html_ends(name, around)
        && nesting.fate_of_suspect(parent, ahead, 0, around)? == Fate::NeverEnds
    {
        return Ok(Some(end_before(parent, name)));
    }
    if let Suspicion::NextRecord(patch) = nesting.check_record(name, ahead, around)? {
        return Ok(Some(patch));
    }
    let mut mending = TagMending::new(ahead, &tag, around);
    mending.note_defaults(&qualified(name, around));
    mending.name(1..1 + name.len());
    let mut previous_end = 1 + name.len();
    for part in &tag.parts {
        previous_end = mending.part(part, previous_end, tag.ending)?;
    }
    // Where parts were left out, the rest is never read.
    if tag.parts.len() < most_parts(around) {
        mending.gap(previous_end..tag.closer);
    }
    let mut patch = mending.declare_prefixes(previous_end);
    let closer = tag.closer..tag.end;
    match tag.ending {
        // The tag ends with `/ >`.
        TagEnding::Slash if closer.len() > 2 => {
            patch.replace(closer, "/>", RepairKind::Tag, "closed the tag")
        }
        // In `<a x="1"<b>`, the next tag begins first.
        TagEnding::Missing => patch.replace(closer, ">", RepairKind::Tag, "closed the tag"),
        // The input ends with `<a x="1`.
        TagEnding::Cut => patch.replace(
            closer,
            "/>",
            RepairKind::Truncated,
            "the input ends in this tag, so its last value may be cut",
        ),
        // `<br>` and `<img src=x>` have no end tag in HTML.
        TagEnding::Bracket
            if around.depth() > 0
                && html::is_void(name, !tag.parts.is_empty())
                && nesting.fate_of_suspect(name, ahead, tag.end, around)? == Fate::NeverEnds =>
        {
            patch.replace(
                closer,
                "/>",
                RepairKind::MissingEndTag,
                format!("ended {} at once, as HTML does", Quoted(name)),
            );
        }
        TagEnding::Bracket | TagEnding::Slash => {}
    }
    Ok(Some(patch.of_len(tag.end)))
}

/// Goes through the parts of one tag.
struct TagMending<'a> {
    ahead: Ahead<'a>,
    around: &'a dyn Surroundings,
    patch: Patch,
    /// The prefixes that the tag binds soundly, with their URIs as written.
    declared: HashMap<String, &'a str>,
    undeclared: BTreeSet<String>,
    /// The attributes so far, by namespace and local name.
    seen: HashSet<(Cow<'a, str>, String)>,
}

impl<'a> TagMending<'a> {
    fn new(ahead: Ahead<'a>, tag: &LooseTag, around: &'a dyn Surroundings) -> Self {
        let mut mending = TagMending {
            ahead,
            around,
            patch: Patch::with_room(around.repairs_left()),
            declared: HashMap::new(),
            undeclared: BTreeSet::new(),
            seen: HashSet::new(),
        };
        // Backwards, since the first of two wins.
        mending.declared =
            tag.parts.iter().rev().filter_map(|part| mending.declaration(part)?.ok()).collect();
        mending
    }

    /// If the part is a declaration: its prefix and URI, or an error if XML does not allow those.
    fn declaration(&self, part: &TagPiece) -> Option<Result<(String, &'a str), String>> {
        let TagPiece::Attribute { name, value, .. } = part else { return None };
        let document = self.around.document();
        let text = self.ahead.text();
        if !document.namespace_aware {
            return None;
        }
        // `xmlns:p:q` will be `xmlns:p_q`.
        let name = qualified(&text[name.clone()], self.around);
        let prefix = Name::new(&name).declared_prefix()?.unwrap_or_default();
        let uri = match value {
            LooseValue::Absent => "",
            LooseValue::Bare(range) | LooseValue::Quoted { inside: range, .. } => {
                text[range.clone()].trim_matches(|character| character < ' ')
            }
        };
        Some(check_binding(prefix, uri, document.version).map(|()| (prefix.to_owned(), uri)))
    }

    /// The DTD's defaults are attributes too. After `<!ATTLIST a p:d CDATA "v">`, each `a` needs `p`.
    fn note_defaults(&mut self, element: &str) {
        let document = self.around.document();
        if !document.namespace_aware {
            return;
        }
        let Some(dtd) = document.dtd.as_ref() else { return };
        let defaults =
            || dtd.attribute_defaults(element).map(|decl| (decl.name(), decl.default_value()));
        for (name, value) in defaults() {
            let Some(prefix) = name.strip_prefix("xmlns:") else { continue };
            let uri = value.unwrap_or_default();
            if self.declared.contains_key(prefix) {
                continue;
            } else if check_binding(prefix, uri, document.version).is_ok() {
                self.declared.insert(prefix.to_owned(), uri);
            } else if is_qualified_name(name) && !matches!(prefix, "xml" | "xmlns") {
                // A declaration in the tag takes the place of the bad one.
                self.undeclared.insert(prefix.to_owned());
            }
        }
        for (name, _) in defaults().filter(|(name, _)| is_qualified_name(name)) {
            self.expanded(name);
        }
    }

    /// Puts a space for any other white space that stands between the words of the tag.
    fn gap(&mut self, range: Range<usize>) {
        for (at, space) in self.ahead.text()[range.clone()].match_indices(is_odd_space) {
            let start = range.start + at;
            let action = "it is no white space in XML, so put a space there";
            self.patch.replace(start..start + space.len(), " ", RepairKind::Tag, action);
        }
    }

    /// Makes a name legal, and notes its prefix if that needs a declaration.
    fn name(&mut self, range: Range<usize>) {
        let written = &self.ahead.text()[range.clone()];
        let name = qualified(written, self.around);
        if name != written {
            self.patch.replace(
                range,
                name.to_string(),
                RepairKind::Namespace,
                format!("a name has at most one prefix, so made it {}", Quoted(&name)),
            );
        }
        self.expanded(&name);
    }

    fn expanded(&mut self, name: &str) -> (Cow<'a, str>, String) {
        let document = self.around.document();
        let Some((prefix, local)) = name
            .split_once(':')
            .filter(|&(prefix, _)| document.namespace_aware && prefix != "xmlns")
        else {
            return (Cow::Borrowed(""), name.to_owned());
        };
        let bound =
            self.declared.get(prefix).copied().or_else(|| document.namespaces.uri_of(prefix));
        let uri = bound
            .or((prefix == "xml").then_some(XML_NAMESPACE))
            .map(Cow::from)
            .unwrap_or_else(|| {
                self.undeclared.insert(prefix.to_owned());
                usual_namespace(prefix)
            });
        (uri, local.to_owned())
    }

    /// Mends a part, and gives its end.
    fn part(&mut self, part: &TagPiece, previous_end: usize, ending: TagEnding) -> Looked<usize> {
        let (name, value, end) = match part {
            TagPiece::Attribute { name, value, end } => (name.clone(), value, *end),
            // The comma in `<a x="1", y="2">` is such junk.
            TagPiece::Junk(range) => {
                self.gap(previous_end..range.start);
                self.patch.replace(
                    range.clone(),
                    " ",
                    RepairKind::Tag,
                    "it is no attribute, so dropped it",
                );
                return Ok(range.end);
            }
        };
        let text = self.ahead.text();
        let is_last = self.ahead.text()[end..].chars().all(is_gap) && ending == TagEnding::Cut;
        let expanded = self.expanded(&qualified(&text[name.clone()], self.around));
        let objection = match (self.declaration(part), value) {
            // The input ends with `<a x`.
            (_, LooseValue::Absent) if is_last => Some((
                RepairKind::Truncated,
                "the input ends before its value, so dropped it".to_owned(),
            )),
            // XML forbids `xmlns:xml="urn:x"`.
            (Some(Err(why)), _) => Some((RepairKind::Namespace, format!("{why}; dropped it"))),
            // In `<a x="1" x="2">`, the first wins.
            _ if !self.seen.insert(expanded) => Some((
                RepairKind::Duplicate,
                "the tag has that attribute already, so dropped this one".to_owned(),
            )),
            _ => None,
        };
        if let Some((kind, action)) = objection {
            self.patch.note(name.start..end, kind, action);
            self.patch.edit(previous_end..end, "");
            return Ok(end);
        }
        let gap = &text[previous_end..name.start];
        if gap.bytes().any(is_space_byte) || gap.contains(is_odd_space) {
            self.gap(previous_end..name.start);
        } else {
            // `<a x="1"y="2">` lacks the space.
            self.patch.replace(
                previous_end..name.start,
                " ",
                RepairKind::Tag,
                "added a space between two attributes",
            );
        }
        self.name(name.clone());
        if let LooseValue::Bare(inside) | LooseValue::Quoted { inside, .. } = value {
            self.gap(name.end..inside.start);
        }
        match *value {
            // `<input checked>` has a name alone.
            LooseValue::Absent => self.patch.replace(
                end..end,
                "=\"\"",
                RepairKind::Tag,
                format!("gave {} an empty value", Quoted(&text[name])),
            ),
            // `<a x=>` has nothing after the `=`.
            LooseValue::Bare(ref inside) if inside.is_empty() => {
                let after_equals = text[..inside.start].trim_end_matches(is_gap).len();
                self.patch.replace(
                    after_equals..after_equals,
                    "\"\"",
                    RepairKind::Quotes,
                    "gave it an empty value",
                );
            }
            // `<a x=1>` has no quotes.
            LooseValue::Bare(ref inside) => {
                self.patch.note(inside.clone(), RepairKind::Quotes, "put the value in quotes");
                self.patch.edit(inside.start..inside.start, "\"");
                self.value(inside.clone(), '"')?;
                self.patch.edit(end..end, "\"");
            }
            // `<a x="R&D">` has a fault inside its quotes, and `<a x="1>` lacks the second.
            LooseValue::Quoted { ref inside, quote, is_closed } => {
                self.value(inside.clone(), quote)?;
                match (is_closed, is_last) {
                    (true, _) => {}
                    (false, true) => self.patch.edit(end..end, quote.to_string()),
                    (false, false) => self.patch.replace(
                        end..end,
                        quote.to_string(),
                        RepairKind::Quotes,
                        "closed the value",
                    ),
                }
            }
        }
        Ok(end)
    }

    fn value(&mut self, Range { start: mut at, end }: Range<usize>, quote: char) -> Looked<()> {
        // The character after the value shows that a reference in it is not cut.
        let ahead = self.ahead.up_to(end + 1);
        while let Some(len) =
            ahead.text().get(at..end).and_then(|rest| rest.find(['&', '<', quote]))
        {
            at += len;
            match ahead.text().as_bytes()[at] {
                b'&' => at = mend_reference(ahead, at, &mut self.patch, self.around)? - 1,
                b'<' => self.patch.replace(
                    at..at + 1,
                    "&lt;",
                    RepairKind::LessThan,
                    "kept it as a part of the value",
                ),
                _ => self.patch.replace(
                    at..at + 1,
                    if quote == '"' { "&quot;" } else { "&apos;" },
                    RepairKind::Quotes,
                    "kept it as a part of the value",
                ),
            }
            at += 1;
        }
        Ok(())
    }

    fn declare_prefixes(mut self, at: usize) -> Patch {
        for prefix in &self.undeclared {
            let uri = usual_namespace(prefix);
            let action = format!("declared the prefix {} as {uri}", Quoted(prefix));
            self.patch.replace(
                at..at,
                format!(" xmlns:{prefix}=\"{uri}\""),
                RepairKind::Namespace,
                action,
            );
        }
        self.patch
    }
}
