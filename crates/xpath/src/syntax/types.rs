//! Types, from [77] SingleType on, and the declarations of functions that are made of them.

use std::sync::Arc;

use quick_datatypes::wording::nearest;
use quick_dom::engine::ItemKind;
use quick_sax::error::Quoted;
use quick_sax::syntax::{is_plain_name, trimmed};

use super::CastTarget;
use super::parser::Parser;
use crate::fault::Outcome;
use crate::namespaces;
use crate::values::{
    AtomicType, ItemType, KindTest, Occurrence, QName, SequenceType, Signature, Text,
};

pub(super) const KIND_KEYWORDS: [&str; 10] = [
    "attribute",
    "comment",
    "document-node",
    "element",
    "namespace-node",
    "node",
    "processing-instruction",
    "schema-attribute",
    "schema-element",
    "text",
];

impl CastTarget {
    /// For the local name of a type of XML Schema that has values.
    pub(crate) fn named(local_name: &str) -> Option<Self> {
        let (item, is_list) = match local_name {
            "NMTOKENS" => (AtomicType::NameToken, true),
            "IDREFS" => (AtomicType::IdRef, true),
            "ENTITIES" => (AtomicType::Entity, true),
            "anyAtomicType" | "NOTATION" => return None,
            _ => (AtomicType::named(local_name)?, false),
        };
        Some(CastTarget { item, is_list, allows_empty: true })
    }
}

/// The local name, if the name is one of XML Schema's.
fn in_schema<'n>(name: &'n QName<'_>) -> Option<&'n str> {
    let (uri, local) = name.expanded();
    (uri == namespaces::SCHEMA).then_some(local)
}

fn near_type(name: &QName<'_>) -> String {
    let same = AtomicType::names().find(|own| *own == &**name.local());
    let near = same.or_else(|| nearest(name.local(), AtomicType::names()));
    near.map(|near| format!("; did you mean xs:{near}?")).unwrap_or_default()
}

impl Parser<'_> {
    fn type_name(&mut self) -> Outcome<(QName<'static>, usize)> {
        let name = self.cursor.name()?;
        Ok((self.with_default_namespace(name)?, name.offset))
    }

    /// [77] SingleType
    #[inline(never)]
    pub(super) fn cast_target(&mut self) -> Outcome<CastTarget> {
        let (name, offset) = self.type_name()?;
        if self.cursor.peek() == "(" {
            return Err(fault!(XPST0003, "expected an atomic type, found {name}()").at(offset));
        }
        let allows_empty = self.cursor.take("?");
        let fault = match (in_schema(&name).and_then(CastTarget::named), in_schema(&name)) {
            (Some(target), _) => return Ok(CastTarget { allows_empty, ..target }),
            (_, Some("anyAtomicType" | "anySimpleType" | "NOTATION")) => {
                fault!(XPST0080, "nothing can be cast to {name}, which is abstract")
            }
            _ => fault!(XQST0052, "there is no simple type {name}{}", near_type(&name)),
        };
        Err(fault.at(offset))
    }

    /// [79] SequenceType
    #[inline(never)]
    pub(super) fn sequence_type(&mut self) -> Outcome<SequenceType> {
        if self.take_keyword_and_bracket("empty-sequence") {
            self.cursor.expect(")")?;
            return Ok(SequenceType::new(ItemType::Any, Occurrence::Never));
        }
        let item = self.item_type()?;
        let occurrence = match self.cursor.peek() {
            "?" => Occurrence::Optional,
            "*" => Occurrence::Any,
            "+" => Occurrence::Some,
            _ => return Ok(SequenceType::new(item, Occurrence::Once)),
        };
        self.cursor.skip();
        Ok(SequenceType::new(item, occurrence))
    }

    fn take_keyword_and_bracket(&mut self, keyword: &str) -> bool {
        self.cursor.peek() == keyword
            && self.cursor.peek_second() == "("
            && self.cursor.take(keyword)
            && self.cursor.take("(")
    }

    /// [81] ItemType
    fn item_type(&mut self) -> Outcome<ItemType> {
        // Comparing and printing a type recurse as well, with no check of their own.
        self.type_depth += 1;
        self.meter
            .check_nesting(8 * self.type_depth)
            .map_err(|fault| fault.at(self.cursor.offset()))?;
        let item = self.unchecked_item_type()?;
        self.type_depth -= 1;
        Ok(item)
    }

    fn unchecked_item_type(&mut self) -> Outcome<ItemType> {
        let any = || Arc::new(SequenceType::ANY);
        let item = if self.cursor.take("(") {
            self.item_type()?
        } else if self.take_keyword_and_bracket("item") {
            ItemType::Any
        } else if self.take_keyword_and_bracket("array") {
            ItemType::Array(if self.cursor.take("*") {
                any()
            } else {
                Arc::new(self.sequence_type()?)
            })
        } else if self.take_keyword_and_bracket("map") {
            if self.cursor.take("*") {
                ItemType::Map(AtomicType::Any, any())
            } else {
                let keys = self.atomic_type()?;
                self.cursor.expect(",")?;
                ItemType::Map(keys, Arc::new(self.sequence_type()?))
            }
        } else if self.take_keyword_and_bracket("function") {
            if !self.cursor.take("*") {
                let parameters = self.list(")", Self::sequence_type)?;
                self.cursor.expect("as")?;
                return Ok(ItemType::Function(Arc::new(Signature::new(
                    parameters,
                    self.sequence_type()?,
                ))));
            }
            ItemType::AnyFunction
        } else if KIND_KEYWORDS.contains(&self.cursor.peek()) && self.cursor.peek_second() == "(" {
            return self.kind_test().map(ItemType::Node);
        } else {
            return self.atomic_type().map(ItemType::Atomic);
        };
        self.cursor.expect(")").map(|()| item)
    }

    /// [82] AtomicOrUnionType
    fn atomic_type(&mut self) -> Outcome<AtomicType> {
        let (name, offset) = self.type_name()?;
        if self.cursor.peek() == "(" {
            return Err(fault!(XPST0003, "expected a type, found {name}()").at(offset));
        }
        let found = in_schema(&name).and_then(AtomicType::named);
        found.ok_or_else(|| {
            fault!(XPST0051, "there is no atomic type {name}{}", near_type(&name)).at(offset)
        })
    }

    /// [83] KindTest
    pub(super) fn kind_test(&mut self) -> Outcome<KindTest> {
        let keyword = self.cursor.peek();
        self.cursor.skip();
        self.cursor.expect("(")?;
        let test = match keyword {
            "node" => KindTest::Any,
            "text" => KindTest::Of(ItemKind::Text),
            "comment" => KindTest::Of(ItemKind::Comment),
            "namespace-node" => KindTest::Of(ItemKind::Namespace),
            "processing-instruction" => self.instruction_test()?,
            "element" => self.element_or_attribute_test(ItemKind::Element)?,
            "attribute" => self.element_or_attribute_test(ItemKind::Attribute)?,
            "document-node" if matches!(self.cursor.peek(), "element" | "schema-element") => {
                KindTest::DocumentWith(Box::new(self.kind_test()?))
            }
            "document-node" => KindTest::Of(ItemKind::Document),
            _ => {
                let (name, offset) = self.type_name()?;
                self.cursor.expect(")")?;
                return Err(fault!(XPST0008, "no schema declares {name}").at(offset));
            }
        };
        self.cursor.expect(")").map(|()| test)
    }

    /// [89] PITest
    fn instruction_test(&mut self) -> Outcome<KindTest> {
        let offset = self.cursor.offset();
        let quoted = self.cursor.string()?;
        let Some(target) = quoted.as_deref().map(trimmed).or_else(|| self.cursor.plain_name())
        else {
            return Ok(KindTest::Of(ItemKind::Instruction));
        };
        if !is_plain_name(target) && !self.source.settings().follows_1_0 {
            return Err(
                fault!(XPTY0004, "{} is no name of an instruction", Quoted(target)).at(offset)
            );
        }
        Ok(KindTest::Named(ItemKind::Instruction, QName::new("", "", Text::copy_of(target))))
    }

    /// [90] AttributeTest and [94] ElementTest
    fn element_or_attribute_test(&mut self, kind: ItemKind) -> Outcome<KindTest> {
        let test = if self.cursor.peek() == ")" || self.cursor.take("*") {
            KindTest::Of(kind)
        } else {
            let name = self.cursor.name()?;
            self.named_kind(name, kind)?
        };
        if !self.cursor.take(",") {
            return Ok(test);
        }
        let (name, offset) = self.type_name()?;
        if kind == ItemKind::Element {
            self.cursor.take("?");
        }
        // With no schema an element has the type xs:untyped, and an attribute xs:untypedAtomic.
        match (in_schema(&name), kind) {
            (Some("anyType"), _) | (Some("untyped"), ItemKind::Element) => Ok(test),
            (Some("untypedAtomic" | "anyAtomicType" | "anySimpleType"), ItemKind::Attribute) => {
                Ok(test)
            }
            (Some("untyped" | "anyAtomicType" | "anySimpleType" | "NOTATION"), _) => {
                Ok(KindTest::Typed(Box::new(test)))
            }
            (Some(local), _) if CastTarget::named(local).is_some() => {
                Ok(KindTest::Typed(Box::new(test)))
            }
            _ => Err(fault!(XPST0008, "there is no type {name}{}", near_type(&name)).at(offset)),
        }
    }
}
