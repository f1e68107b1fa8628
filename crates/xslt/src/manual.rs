//! The page of the manual that is about quick-xslt.
