//! Making the nodes that a path names.

use quick_sax::{Error, ErrorKind};

use super::Place;
use crate::arena::NodeId;
use crate::document::Document;
use crate::xpath::{NewName, NewNode, XPath};

/// ## Making a path
impl Document {
    /// Makes the steps of a path that are missing, and gives the new nodes. A second call makes none. It
    /// needs the feature `rearrange`.
    ///
    /// A step can be made if it is a name, with any tests of the form `[@a = "v"]`, `[b = "v"]` or `[1]`. It
    /// is made in every element that the path has reached and that lacks it, after its namesakes there.
    /// Any other step, such as `//a`, only selects, and so do all before it. A last step `@name` is made
    /// with an empty value.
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
        for (lacking, node) in path.missing_steps()? {
            let parents = self.select(&lacking)?.ids();
            for &parent in &parents {
                let new = self.create_child(parent, &node.name, path)?;
                created.push(new);
                self.give_values(new, &node, path)?;
            }
            // As for `a[@b = 1][@b = 2]`, where each call would add one more.
            if !parents.is_empty() && !self.select(&lacking)?.is_empty() {
                let message = format!(
                    "{} cannot be made, since it would not find what it names",
                    path.as_str()
                );
                return Err(Error::new(ErrorKind::Expression, message));
            }
        }
        Ok(())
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
