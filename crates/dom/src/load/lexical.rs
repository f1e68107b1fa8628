//! The builder as a lexical handler.

use quick_sax::{Context, Flow, LexicalHandler};

use super::Builder;
use super::builder::too_large;
use super::events::misplaced;
use crate::arena::{DOCUMENT, NONE, NameId, NodeType, flag, link};

impl LexicalHandler for Builder {
    fn comment(&mut self, cx: &Context<'_>, text: &str) -> Flow {
        if !self.in_dtd && !self.options.drops_comments {
            self.check_place(NodeType::Comment)?;
            self.append(cx, NodeType::Comment, NameId::NONE, text)?;
        }
        Ok(())
    }

    fn start_dtd(
        &mut self,
        cx: &Context<'_>,
        name: &str,
        public_id: Option<&str>,
        system_id: Option<&str>,
    ) -> Flow {
        if self.parent != DOCUMENT {
            return Err(misplaced("a DOCTYPE is inside an element"));
        }
        self.append_named(cx, NodeType::DocumentType, name, "")?;
        (self.document.dtd, self.in_dtd) =
            (Some(quick_sax::Dtd::new(name, public_id, system_id)), true);
        Ok(())
    }

    fn end_dtd(&mut self, cx: &Context<'_>) -> Flow {
        if !std::mem::take(&mut self.in_dtd)
            || self.last == NONE
            || self.document.arena.kind(self.last) != NodeType::DocumentType
        {
            return Err(misplaced("a DOCTYPE ends without having started"));
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.extend(self.last, cx);
        }
        let Some(dtd) = cx.dtd() else { return Ok(()) };
        self.document.fill_doctype(self.last, dtd, &self.options).map_err(too_large)
    }

    fn start_cdata(&mut self, cx: &Context<'_>) -> Flow {
        if !self.options.merges_cdata {
            self.check_place(NodeType::CdataSection)?;
            self.open_text = self.append(cx, NodeType::CdataSection, NameId::NONE, "")?;
        }
        Ok(())
    }

    fn end_cdata(&mut self, cx: &Context<'_>) -> Flow {
        if !self.options.merges_cdata
            && let Some(section) = link(std::mem::replace(&mut self.open_text, NONE))
            && let Some(tracking) = &mut self.tracking
        {
            tracking.extend(section, cx);
        }
        Ok(())
    }

    fn start_entity(&mut self, cx: &Context<'_>, name: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        if self.options.keeps_entity_references {
            self.append_named(cx, NodeType::EntityReference, name, "")?;
            self.descend();
            (self.kept_references, self.flags) = (self.kept_references + 1, flag::READ_ONLY);
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.enter_entity(cx);
        }
        Ok(())
    }

    fn end_entity(&mut self, cx: &Context<'_>, _: &str) -> Flow {
        if self.in_dtd {
            return Ok(());
        }
        if let Some(tracking) = &mut self.tracking {
            tracking.leave_entity();
        }
        if self.options.keeps_entity_references {
            self.close(cx, NodeType::EntityReference)?;
            self.kept_references -= 1;
            self.flags = if self.kept_references == 0 { 0 } else { flag::READ_ONLY };
        }
        Ok(())
    }
}
