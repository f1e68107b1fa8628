//! The DOM's factories and mutators.

use quick_dom::{Document, DomImplementation, Element, MapId, NodeId};

use super::interpreter::{Interpreter, Owner};
use super::value::{Handle, Live, Outcome, Value, failure};

impl Interpreter<'_> {
    pub(super) fn edit(&mut self, instruction: Element<'_>) -> Outcome<Value> {
        let (handle, map) = match self.value(instruction, "obj")? {
            Value::Implementation(dom) => return self.create(instruction, &dom),
            Value::Node(handle) => (handle, None),
            Value::Nodes(handle, Live::Map(map)) => (handle, Some(map)),
            other => {
                return failure(format!("cannot call {} on {other:?}", instruction.tag_name()));
            }
        };
        // The document leaves the list while it changes, so that arguments can still be read.
        let Owner::Document(slot) = &mut self.owners[handle.0] else {
            return failure("the node has no owner");
        };
        let mut document = std::mem::take(slot);
        let result = match map {
            Some(map) => self.edit_map(instruction, &mut document, map),
            None => self.edit_node(instruction, &mut document, handle),
        };
        self.owners[handle.0] = Owner::Document(document);
        Ok(result?.map(|id| Value::Node((handle.0, id))).into())
    }

    fn create(&mut self, instruction: Element<'_>, dom: &DomImplementation) -> Outcome<Value> {
        let nullable = |name| self.nullable(instruction, name, Self::text);
        let owner = match instruction.tag_name() {
            "createDocumentType" => {
                let public_id = nullable("publicId")?;
                let system_id = nullable("systemId")?;
                let name = self.text(instruction, "qualifiedName")?;
                Owner::None(dom.create_document_type(
                    &name,
                    public_id.as_deref(),
                    system_id.as_deref(),
                )?)
            }
            "createDocument" => {
                let doctype = self
                    .nullable(instruction, "doctype", Self::handle)?
                    .map(|handle| self.node(handle))
                    .transpose()?;
                let namespace = nullable("namespaceURI")?;
                let name = nullable("qualifiedName")?;
                let doctype = doctype.and_then(|node| node.as_document_type());
                Owner::Document(dom.create_document(
                    namespace.as_deref(),
                    name.as_deref(),
                    doctype,
                )?)
            }
            other => return failure(format!("the interpreter does not know {other}")),
        };
        Ok(self.adopt(owner))
    }

    fn edit_map(
        &self,
        instruction: Element<'_>,
        document: &mut Document,
        map: MapId,
    ) -> Outcome<Option<NodeId>> {
        Ok(match instruction.tag_name() {
            "setNamedItem" => document.set_named_item(map, self.handle(instruction, "arg")?.1)?,
            "setNamedItemNS" => {
                document.set_named_item_ns(map, self.handle(instruction, "arg")?.1)?
            }
            "removeNamedItem" => {
                Some(document.remove_named_item(map, &self.text(instruction, "name")?)?)
            }
            "removeNamedItemNS" => {
                let namespace = self.nullable(instruction, "namespaceURI", Self::text)?;
                Some(document.remove_named_item_ns(
                    map,
                    namespace.as_deref(),
                    &self.text(instruction, "localName")?,
                )?)
            }
            other => {
                return failure(format!("the interpreter does not know {other} on a NamedNodeMap"));
            }
        })
    }

    fn edit_node(
        &self,
        instruction: Element<'_>,
        doc: &mut Document,
        (owner, node): Handle,
    ) -> Outcome<Option<NodeId>> {
        let text = |name| self.text(instruction, name);
        let int = |name| self.int(instruction, name);
        let id = |name| self.handle(instruction, name).map(|(_, id)| id);
        let namespace = self.nullable(instruction, "namespaceURI", Self::text)?;
        let namespace = namespace.as_deref();
        let done = |()| None;
        Ok(match instruction.tag_name() {
            "createElement" => Some(doc.create_element(&text("tagName")?)?),
            "createElementNS" => Some(doc.create_element_ns(namespace, &text("qualifiedName")?)?),
            "createAttribute" => Some(doc.create_attribute(&text("name")?)?),
            "createAttributeNS" => {
                Some(doc.create_attribute_ns(namespace, &text("qualifiedName")?)?)
            }
            "createTextNode" => Some(doc.create_text_node(&text("data")?)?),
            "createCDATASection" => Some(doc.create_cdata_section(&text("data")?)?),
            "createComment" => Some(doc.create_comment(&text("data")?)?),
            "createProcessingInstruction" => {
                Some(doc.create_processing_instruction(&text("target")?, &text("data")?)?)
            }
            "createDocumentFragment" => Some(doc.create_document_fragment()?),
            "createEntityReference" => Some(doc.create_entity_reference(&text("name")?)?),
            "cloneNode" => Some(doc.clone_node(node, self.bool(instruction, "deep")?)?),
            "importNode" => Some(match self.handle(instruction, "importedNode")? {
                (from, imported) if from == owner => {
                    doc.import_own_node(imported, self.bool(instruction, "deep")?)?
                }
                imported => {
                    doc.import_node(self.node(imported)?, self.bool(instruction, "deep")?)?
                }
            }),

            "appendChild" => Some(doc.append_child(node, id("newChild")?)?),
            "insertBefore" => {
                let reference =
                    self.nullable(instruction, "refChild", Self::handle)?.map(|(_, id)| id);
                Some(doc.insert_before(node, id("newChild")?, reference)?)
            }
            "replaceChild" => Some(doc.replace_child(node, id("newChild")?, id("oldChild")?)?),
            "removeChild" => Some(doc.remove_child(node, id("oldChild")?)?),
            "normalize" => done(doc.normalize(node)?),

            "nodeValue" => done(doc.set_node_value(node, &text("value")?)?),
            "value" => done(doc.set_value(node, &text("value")?)?),
            "data" => done(doc.set_data(node, &text("value")?)?),
            "prefix" => done(
                doc.set_prefix(node, self.nullable(instruction, "value", Self::text)?.as_deref())?,
            ),
            "appendData" => done(doc.append_data(node, &text("arg")?)?),
            "insertData" => done(doc.insert_data(node, int("offset")?, &text("arg")?)?),
            "deleteData" => done(doc.delete_data(node, int("offset")?, int("count")?)?),
            "replaceData" => {
                done(doc.replace_data(node, int("offset")?, int("count")?, &text("arg")?)?)
            }
            "splitText" => Some(doc.split_text(node, int("offset")?)?),

            "setAttribute" => done(doc.set_attribute(node, &text("name")?, &text("value")?)?),
            "setAttributeNS" => done(doc.set_attribute_ns(
                node,
                namespace,
                &text("qualifiedName")?,
                &text("value")?,
            )?),
            "removeAttribute" => done(doc.remove_attribute(node, &text("name")?)?),
            "removeAttributeNS" => {
                done(doc.remove_attribute_ns(node, namespace, &text("localName")?)?)
            }
            "setAttributeNode" => doc.set_attribute_node(node, id("newAttr")?)?,
            "setAttributeNodeNS" => doc.set_attribute_node_ns(node, id("newAttr")?)?,
            "removeAttributeNode" => Some(doc.remove_attribute_node(node, id("oldAttr")?)?),
            other => return failure(format!("the interpreter does not know {other}")),
        })
    }
}
