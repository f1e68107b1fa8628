//! Making the nodes that a path names.

use std::collections::HashSet;

use quick_sax::{Error, ErrorKind, Name};

use super::Place;
use crate::arena::NodeId;
use crate::document::Document;
use crate::view::Node;
use crate::xpath::{NewName, NewNode, NewStep, Selected, XPath};

/// ## Making a path
impl Document {
    /// Makes the steps of a path that are missing, and gives the new nodes. A second call makes none. It
    /// needs the feature `rearrange`.
    ///
    /// A step can be made if it is a name, with any tests of the form `[@a = "v"]`, `[b = "v"]` or `[1]`. Any
    /// other step, such as `//a`, only selects, and so do all before it. A new element follows its namesakes.
    ///
    /// A step with no value to test is made in every element that the path has reached and that lacks it. One
    /// with a value names one thing. So it, and each step on the way to it, is made only once below each element
    /// that was selected, and only if it is nowhere there. A last step `@name` is made with an empty value,
    /// unless it declares a namespace.
    ///
    /// ```
    /// use quick_dom::{Document, xpath::XPath};
    ///
    /// let mut config = Document::parse("<config><add key='A'/></config>")?;
    /// let path = XPath::new("/config/add[@key = 'B']/note")?;
    /// config.create_path(&path)?;
    /// assert!(config.create_path(&path)?.is_empty());
    /// assert_eq!(config.to_xml()?, r#"<config><add key="A"/><add key="B"><note/></add></config>"#);
    /// # Ok::<(), quick_dom::Error>(())
    /// ```
    pub fn create_path(&mut self, path: &XPath) -> Result<Vec<NodeId>, Error> {
        let mut created = Vec::new();
        if let Err(error) = self.create_steps(path, &mut created) {
            for node in created.into_iter().rev() {
                self.remove(node)?;
            }
            return Err(error);
        }
        Ok(created)
    }

    fn create_steps(&mut self, path: &XPath, created: &mut Vec<NodeId>) -> Result<(), Error> {
        for step in path.missing_steps()? {
            if matches!(&step.node.name, NewName::Attribute(name) if Name::new(name).declared_prefix().is_some())
            {
                continue;
            }
            let earlier = created.len();
            for parent in self.parents_for(&step)? {
                let new = self.create_child(parent, &step.node.name, path)?;
                created.push(new);
                self.give_values(new, &step.node, path)?;
            }
            if created.len() == earlier {
                continue;
            }
            // As for `a[@b = 1][@b = 2]`, where each call would add one more.
            let found: HashSet<_> = self.select(&step.found)?.ids().into_iter().collect();
            if !created[earlier..].iter().all(|new| found.contains(new)) {
                let message = format!(
                    "{} cannot be made: its tests contradict each other, or a prefix has another meaning there",
                    path.as_str()
                );
                return Err(Error::new(ErrorKind::Expression, message));
            }
        }
        Ok(())
    }

    /// The elements that are to get a step.
    fn parents_for(&self, step: &NewStep<XPath>) -> Result<Vec<NodeId>, Error> {
        let lacking = self.select(&step.lacking)?;
        let (NewName::Element(name), true) = (&step.node.name, step.is_made_once) else {
            return Ok(lacking.ids());
        };
        // For `/Project/ItemGroup/Package[@id = "B"]`, one `Package` in any `ItemGroup` is enough.
        let selected_above = |node: Node<'_>, levels| {
            [node].into_iter().chain(node.ancestors()).nth(levels).map(Node::id)
        };
        let found = self.select(&step.found)?;
        let mut served: HashSet<_> =
            found.iter().map(|node| selected_above(*node, step.level + 1)).collect();
        // It goes where its namesakes are, if any element has some.
        let has_namesake =
            |parent: &Selected<'_>| parent.child_elements().any(|child| child.tag_name() == name);
        let (preferred, others): (Vec<_>, Vec<_>) = lacking.iter().partition(has_namesake);
        let parents = preferred.into_iter().chain(others);
        Ok(parents
            .filter(|parent| served.insert(selected_above(**parent, step.level)))
            .map(|parent| parent.id())
            .collect())
    }

    fn give_values(&mut self, element: NodeId, node: &NewNode, path: &XPath) -> Result<(), Error> {
        for (name, value) in &node.values {
            let holder = self.create_child(element, name, path)?;
            self.set_text_content(holder, value)?;
        }
        Ok(())
    }

    fn create_child(
        &mut self,
        parent: NodeId,
        name: &NewName,
        path: &XPath,
    ) -> Result<NodeId, Error> {
        let scope = self.element(parent)?;
        match name {
            NewName::Element(qname) => {
                let namesake = scope.child_elements().rfind(|child| child.tag_name() == qname);
                let place = namesake.map_or(Place::LastIn(parent), |last| Place::After(last.id()));
                let name = path.name_at(qname, scope.into(), false);
                Ok(self.add_element(place, name)?.id())
            }
            NewName::Attribute(qname) => {
                let name = path.name_at(qname, scope.into(), true);
                Ok(self.edit(parent)?.into_attribute(name, "")?)
            }
        }
    }
}
