//! §11: the instructions that make nodes.

use std::sync::Arc;

use quick_dom::engine::{ItemKind, Top};
use quick_sax::error::Quoted;
use quick_sax::event::{XML_NAMESPACE, XMLNS_NAMESPACE};
use quick_sax::syntax::{is_plain_name, is_qualified_name, is_space, split_name, trimmed, words};
use quick_xpath::engine::{Described, Fault, Item, Node, Outcome, Text, as_url};

use super::{Machine, Scene};
use crate::code::Code;
use crate::construct::{Content, Namespaces, Output};
use crate::name::{BadName, Name, Unprefixed};
use crate::program::{
    BaseUri, ComputedName, DeepCopy, Escaping, Instruction, NewElement, NodeName, ShallowCopy,
    SimpleContent, ValueTemplate,
};
use crate::trail::{Site, Trailed};

/// Fills a node that has just been begun in a tree.
type Filler<'f, 'm, 'a> = &'f mut dyn FnMut(&mut Machine<'m, 'a>, &mut Output<'a>) -> Outcome<()>;

/// The base URI that a copy of this node begins with. An `xml:base` of its own comes with it.
fn base_uri_around(node: &Node<'_>) -> BaseUri {
    let has_own =
        node.in_dom().as_element().is_some_and(|element| element.has_attribute("xml:base"));
    let base = match node.parent() {
        Some(parent) if has_own && parent.kind() == ItemKind::Element => parent.in_dom().base_uri(),
        _ if has_own || node.kind() == ItemKind::Document => {
            node.document().document_uri().map(str::to_owned)
        }
        _ => node.in_dom().base_uri(),
    };
    base.map(|base| as_url(&base).into())
}

impl<'m, 'a> Machine<'m, 'a> {
    /// Makes one node: in the output if that is a tree, and else in a tree of its own, which is then put out.
    #[inline(always)]
    fn make_node(
        &mut self,
        base_uri: Option<&Arc<str>>,
        output: &mut Output<'a>,
        mut make: impl FnMut(&mut Self, &mut Output<'a>) -> Outcome<()>,
    ) -> Outcome<()> {
        if matches!(output, Output::Content(_)) {
            return make(self, output);
        }
        self.make_lone_node(Top::Node, base_uri, output, &mut make).map(drop)
    }

    #[inline(never)]
    fn make_lone_node(
        &mut self,
        top: Top,
        base_uri: Option<&Arc<str>>,
        output: &mut Output<'a>,
        make: Filler<'_, 'm, 'a>,
    ) -> Outcome<Node<'a>> {
        let mut tree = Output::Content(Content::new(top, &self.run.names));
        make(self, &mut tree)?;
        let node = tree.content().finish(base_uri, self.meter())?;
        output.item(&node.clone().into(), self.meter()).map(|()| node)
    }

    /// As inside an `xsl:try`, whose items go into the result only later.
    #[cold]
    pub(super) fn add_lone_unescaped_text(
        &mut self,
        text: &str,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.make_node(None, output, |machine, output| {
            output.content().text(text, true, machine.meter())
        })
    }

    #[inline(never)]
    pub(super) fn value_of(
        &mut self,
        content: &'a SimpleContent,
        escaping: Escaping,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let text = self.simple_content(content, scene)?;
        self.add_text(&text, escaping, output)
    }

    #[inline(never)]
    pub(super) fn text_template(
        &mut self,
        template: &'a ValueTemplate,
        escaping: Escaping,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let text = self.text_of(template, scene)?;
        self.add_text(&text, escaping, output)
    }

    #[inline(never)]
    pub(super) fn element(
        &mut self,
        element: &'a NewElement,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let computed;
        let name = match &element.name {
            NodeName::Fixed(name) => name,
            NodeName::Computed(name) => {
                computed = self.computed_name(name, ItemKind::Element, scene)?;
                &computed
            }
        };
        self.make_node(element.base_uri.as_ref(), output, |machine, output| {
            machine.start_element(name, element, scene, output)?;
            machine.run_all(&element.body, scene, output)?;
            output.content().end_element(machine.meter())
        })
    }

    #[inline(never)]
    fn start_element(
        &mut self,
        name: &Name,
        element: &'a NewElement,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        output.content().start_element(
            name.for_tree(),
            element.passes_on_namespaces,
            self.meter(),
        )?;
        output.content().add_literal_namespaces(&element.namespaces, self.meter())?;
        self.use_attribute_sets(&element.attribute_sets, scene, output)?;
        for (name, value) in &element.attributes {
            let value = self.text_of(value, scene)?;
            self.add_attribute(name, &value, output)?;
        }
        Ok(())
    }

    #[inline]
    fn use_attribute_sets(
        &mut self,
        sets: &[usize],
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        sets.iter().try_for_each(|&set| self.use_attribute_set(set, scene, output))
    }

    #[inline(never)]
    fn use_attribute_set(
        &mut self,
        set: usize,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let set = &self.run.program.attribute_sets[set];
        let used = self.in_frame(set.header.slots, |machine, frame| {
            let scene = Scene { frame, ..*scene };
            set.parts.iter().try_for_each(|(used, body)| {
                machine.use_attribute_sets(used, &scene, output)?;
                machine.run_all(body, &scene, output)
            })
        });
        used.map_err(|fault| fault.leaving(&set.header.label, set.header.site))
    }

    #[inline(never)]
    fn computed_name(
        &mut self,
        computed: &'a ComputedName,
        kind: ItemKind,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Name> {
        let written = self.text_of(&computed.name, scene)?;
        let namespace = self.text_if_any(&computed.namespace, scene)?;
        self.meter().spend(8 + computed.bindings.as_slice().len() as u64)?;
        computed.read(&written, namespace.as_deref(), kind)
    }

    #[inline(never)]
    pub(super) fn attribute(
        &mut self,
        name: &'a NodeName,
        content: &'a SimpleContent,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let computed;
        let name = match name {
            NodeName::Fixed(name) => name,
            NodeName::Computed(name) => {
                computed = self.computed_name(name, ItemKind::Attribute, scene)?;
                &computed
            }
        };
        let value = self.simple_content(content, scene)?;
        self.make_node(None, output, |machine, output| machine.add_attribute(name, &value, output))
    }

    #[inline]
    fn add_attribute(&mut self, name: &Name, value: &str, output: &mut Output<'a>) -> Outcome<()> {
        if name.written() == "xml:id" {
            return output.content().attribute(
                name.for_tree(),
                &Vec::from_iter(words(value)).join(" "),
                self.meter(),
            );
        }
        output.content().attribute(name.for_tree(), value, self.meter())
    }

    #[inline(never)]
    pub(super) fn namespace(
        &mut self,
        name: &'a ValueTemplate,
        content: &'a SimpleContent,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let prefix = self.text_of(name, scene)?.narrowed(trimmed);
        let uri = self.simple_content(content, scene)?;
        if !prefix.is_empty() && !is_plain_name(&prefix) || &*prefix == "xmlns" {
            return Err(fault!(XTDE0920, "{} cannot be a prefix", Quoted(&prefix)));
        }
        if (&*prefix == "xml") != (&*uri == XML_NAMESPACE) {
            return Err(fault!(
                XTDE0925,
                "the prefix xml and its namespace belong only to each other"
            ));
        }
        if uri.is_empty() {
            return Err(fault!(XTDE0930, "the namespace of {} cannot be empty", Quoted(&prefix)));
        }
        if &*uri == XMLNS_NAMESPACE {
            return Err(fault!(XTDE0905, "{} cannot be a namespace", Quoted(&uri)));
        }
        self.make_node(None, output, |machine, output| {
            output.content().namespace(&prefix, &uri, machine.meter())
        })
    }

    /// §11.8: a space goes after any `-` that another follows, or that is last.
    #[inline(never)]
    pub(super) fn comment(
        &mut self,
        content: &'a SimpleContent,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let text = self.simple_content(content, scene)?;
        self.meter().make_room(4 * text.len())?;
        let mut text = text.replace("--", "- -").replace("--", "- -");
        if text.ends_with('-') {
            text.push(' ');
        }
        self.make_node(None, output, |machine, output| {
            output.content().comment(&text, machine.meter())
        })
    }

    #[inline(never)]
    pub(super) fn processing_instruction(
        &mut self,
        name: &'a ValueTemplate,
        content: &'a SimpleContent,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let target = self.text_of(name, scene)?.narrowed(trimmed);
        if !is_plain_name(&target) || target.eq_ignore_ascii_case("xml") {
            return Err(fault!(
                XTDE0890,
                "{} cannot be the name of a processing instruction",
                Quoted(&target)
            ));
        }
        let data =
            self.simple_content(content, scene)?.trim_start_matches(is_space).replace("?>", "? >");
        self.make_node(None, output, |machine, output| {
            output.content().instruction(&target, &data, machine.meter())
        })
    }

    #[inline(never)]
    pub(super) fn document(
        &mut self,
        body: &'a [Instruction],
        base_uri: &BaseUri,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        self.make_document(base_uri.as_ref(), output, &mut |machine, output| {
            machine.run_all(body, scene, output)
        })
    }

    /// The children of a document that goes into another need no tree of their own.
    fn make_document(
        &mut self,
        base_uri: Option<&Arc<str>>,
        output: &mut Output<'a>,
        fill: Filler<'_, 'm, 'a>,
    ) -> Outcome<()> {
        if !matches!(output, Output::Content(content) if content.is_at_document()) {
            return self.make_lone_node(Top::Document, base_uri, output, fill).map(drop);
        }
        output.content().note_document();
        fill(self, output)?;
        output.content().note_document();
        Ok(())
    }

    #[inline(never)]
    pub(super) fn shallow_copy(
        &mut self,
        copy: &'a ShallowCopy,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        if let Some(select) = &copy.select {
            let items = self.value(select, scene)?;
            return match items.only() {
                Some(item) => self.shallow_copy_of(item, copy, &scene.at(item, 1, 1), output),
                None if items.is_empty() => Ok(()),
                None => Err(fault!(
                    XTTE3180,
                    "xsl:copy can select at most one item, found {}",
                    items.described()
                )),
            };
        }
        let item = scene
            .item
            .ok_or_else(|| fault!(XTTE0945, "there is no context item for xsl:copy to copy"))?;
        self.shallow_copy_of(item, copy, scene, output)
    }

    #[inline]
    fn shallow_copy_of(
        &mut self,
        item: &Item<'a>,
        copy: &'a ShallowCopy,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let Item::Node(node) = item else { return output.item(item, self.meter()) };
        let kind = node.kind();
        if !matches!(kind, ItemKind::Element | ItemKind::Document) {
            return self.copy_node(node, Namespaces::All, output).map(drop);
        }
        let sets = if kind == ItemKind::Element { &copy.attribute_sets[..] } else { &[] };
        let namespaces = Namespaces::all_if(copy.copies_namespaces);
        self.copy_around(
            node,
            namespaces,
            copy.passes_on_namespaces,
            output,
            &mut |machine, output| {
                machine.use_attribute_sets(sets, scene, output)?;
                machine.run_all(&copy.body, scene, output)
            },
        )
    }

    /// Copies an element or a document, with other content.
    pub(super) fn copy_around(
        &mut self,
        node: &Node<'a>,
        namespaces: Namespaces,
        passes_on_namespaces: bool,
        output: &mut Output<'a>,
        fill: Filler<'_, 'm, 'a>,
    ) -> Outcome<()> {
        let is_document = node.kind() == ItemKind::Document;
        let base_uri = if matches!(output, Output::Items(_)) {
            self.base_uri_of_shallow_copy(node)?
        } else {
            None
        };
        if is_document {
            let is_lone = matches!(output, Output::Items(_));
            return self.make_document(base_uri.as_ref(), output, &mut |machine, output| {
                if is_lone {
                    output.content().take_dtd_of(&node.tree(), machine.meter())?;
                }
                fill(machine, output)
            });
        }
        self.make_node(base_uri.as_ref(), output, |machine, output| {
            machine.start_copy(node, namespaces, passes_on_namespaces, output.content())?;
            fill(machine, output)?;
            output.content().end_element(machine.meter())
        })
    }

    #[inline(never)]
    fn base_uri_of_shallow_copy(&mut self, node: &Node<'a>) -> Outcome<BaseUri> {
        node.ask(self.meter(), |tree, place| tree.ancestors(place).count())?;
        Ok(if node.kind() == ItemKind::Document {
            base_uri_around(node)
        } else {
            node.in_dom().base_uri().map(Arc::from)
        })
    }

    #[inline(never)]
    fn start_copy(
        &mut self,
        node: &Node<'a>,
        namespaces: Namespaces,
        passes_on_namespaces: bool,
        content: &mut Content,
    ) -> Outcome<()> {
        let tree = node.tree();
        content.start_element(
            tree.qualified_name(node.place()),
            passes_on_namespaces,
            self.meter(),
        )?;
        if namespaces == Namespaces::All {
            content.copy_namespaces(&tree, node.place(), false, self.meter())?;
        }
        self.meter().spend(tree.steps())
    }

    #[inline(never)]
    pub(super) fn copy_of(
        &mut self,
        copy: &'a DeepCopy,
        site: Site,
        scene: &Scene<'_, 'a>,
        output: &mut Output<'a>,
    ) -> Outcome<()> {
        let settings = copy.select.settings();
        for item in self.value(&copy.select, scene)?.iter() {
            self.meter().spend(1)?;
            let copied = match &item {
                Item::Node(node) => self
                    .copy_node(node, Namespaces::all_if(copy.copies_namespaces), output)
                    .map(|made| {
                        if let Some(made) = made.filter(|_| copy.copies_accumulators) {
                            self.run.note_copy(&made, node);
                        }
                    }),
                // In XSLT 1.0 a value becomes text, so no space goes between two.
                Item::Atomic(_)
                    if settings.follows_1_0
                        && matches!(output, Output::Content(_) | Output::Joined(_)) =>
                {
                    settings
                        .string_value(&item, self.meter())
                        .and_then(|text| output.text(&text, false, self.meter()))
                }
                _ => output.item(&item, self.meter()),
            };
            copied.or_else(|fault| self.forgive_or_place(fault, site, scene))?;
        }
        Ok(())
    }

    /// Puts out a deep copy, and gives that if it is a tree of its own.
    #[inline]
    pub(super) fn copy_node(
        &mut self,
        node: &Node<'a>,
        namespaces: Namespaces,
        output: &mut Output<'a>,
    ) -> Outcome<Option<Node<'a>>> {
        match output {
            Output::Content(content) => content.copy(node, namespaces, self.meter()).map(|()| None),
            // Nothing is left of a node there but its text.
            Output::Joined(joiner) => {
                joiner.item(&node.clone().into(), self.meter()).map(|()| None)
            }
            Output::Items(items) => {
                let copy = self.deep_copy(node, namespaces)?;
                items.push(copy.clone().into(), self.meter()).map(|()| Some(copy))
            }
        }
    }

    /// A new tree that is like a node and all that is in it.
    #[inline(never)]
    pub(crate) fn deep_copy(
        &mut self,
        node: &Node<'a>,
        namespaces: Namespaces,
    ) -> Outcome<Node<'a>> {
        let kind = node.kind();
        if kind == ItemKind::Text {
            return Node::of_text(
                Text::detached(&node.string_value(self.meter())?),
                Top::Node,
                None,
            );
        }
        let mut tree = self.new_tree();
        if kind == ItemKind::Document {
            tree = Output::Content(Content::new(Top::Document, &self.run.names));
            tree.content().take_dtd_of(&node.tree(), self.meter())?;
        }
        tree.content().copy(node, namespaces, self.meter())?;
        node.ask(self.meter(), |tree, place| tree.ancestors(place).count())?;
        let has_base =
            matches!(kind, ItemKind::Document | ItemKind::Element | ItemKind::Instruction);
        let base_uri = if has_base { base_uri_around(node) } else { None };
        tree.content().finish(base_uri.as_ref(), self.meter())
    }
}

impl ComputedName {
    /// §11.2 and §11.3: the name of a new element or attribute.
    pub(crate) fn read(
        &self,
        written: &str,
        namespace: Option<&str>,
        kind: ItemKind,
    ) -> Outcome<Name> {
        let is_element = kind == ItemKind::Element;
        let wrong = |of_element: Code, of_attribute: Code, message: String| {
            Fault::new(if is_element { of_element } else { of_attribute }.into(), message)
        };
        let written = trimmed(written);
        if !is_qualified_name(written) {
            return Err(wrong(
                Code::XTDE0820,
                Code::XTDE0850,
                BadName::Misspelt.described(written),
            ));
        }
        let Some(uri) = namespace else {
            if !is_element && written == "xmlns" {
                return Err(fault!(XTDE0855, "no attribute can be named xmlns"));
            }
            let unprefixed =
                if is_element { Unprefixed::InDefaultNamespace } else { Unprefixed::InNoNamespace };
            let name = self.bindings.qualified_name(written, unprefixed);
            return name
                .map_err(|bad| wrong(Code::XTDE0830, Code::XTDE0860, bad.described(written)));
        };
        match (split_name(written), uri) {
            (_, XMLNS_NAMESPACE) => Err(wrong(
                Code::XTDE0835,
                Code::XTDE0865,
                "no name is in the namespace of xmlns".to_owned(),
            )),
            ((_, "xmlns"), "") if !is_element => {
                Err(fault!(XTDE0855, "no attribute can be named xmlns"))
            }
            ((_, local), XML_NAMESPACE) => Ok(Name::of(uri, &format!("xml:{local}"))),
            ((_, local), "") | ((Some("xml" | "xmlns"), local), _) => Ok(Name::of(uri, local)),
            _ => Ok(Name::of(uri, written)),
        }
    }
}

/// Whether `xsl:where-populated` leaves an item out.
pub(super) fn is_unpopulated(item: &Item<'_>) -> bool {
    match item {
        Item::Node(node) if matches!(node.kind(), ItemKind::Document | ItemKind::Element) => {
            node.tree().first_child(node.place()).is_none()
        }
        Item::Node(node) => node.tree().string_value(node.place()).is_empty(),
        Item::Atomic(atomic) => atomic.to_text().is_empty(),
        Item::Map(map) => map.is_empty(),
        Item::Array(members) => {
            members.iter().all(|member| member.iter().all(|item| is_unpopulated(&item)))
        }
        Item::Function(_) => false,
    }
}
