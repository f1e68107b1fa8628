//! What can be done about an error, as a value that each front end words for its own reader.

use std::fmt;

use super::Limit;

/// What would make a failed call succeed.
///
/// `Display` words it for the Rust programmer who made the call. A command names its own flags
/// instead, and a service leaves it out, since a client can do nothing with it.
///
/// ```
/// use quick_sax::error::Remedy;
///
/// let error = quick_sax::parse("<a/><b/>", ()).unwrap_err();
/// assert_eq!(error.remedy(), Some(Remedy::SeveralDocuments));
/// assert!(error.message().ends_with("Parser::several_documents"));
/// assert!(!error.bare_message().contains("Parser"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remedy {
    /// Raise or lift this limit, if the input can be trusted.
    RaiseLimit(Limit),
    /// Turn repair on.
    Repair,
    /// Read the input as a series of documents.
    SeveralDocuments,
    /// Open the file, since its name was given as if it were XML.
    OpenFile,
    /// Supply the text of an entity that no DTD declares.
    SupplyEntity,
    /// Read the external DTD or entity that was skipped, or supply the entity's text.
    ReadEntity,
    /// Give a resolver that has a local copy of the DTD or the entity.
    LocalCopy,
    /// Give a resolver that has a local copy of the schema.
    LocalSchema,
    /// Write a fragment and not a document.
    WriteFragment,
    /// Bind the prefix for the XPath expression.
    BindPrefix,
    /// Give the new name together with its namespace.
    NameWithNamespace,
    /// Turn XPath's additional string functions on.
    StringFunctions,
    /// Add the function to XPath.
    AddFunction,
    /// Clone the document and not its node.
    CloneDocument,
    /// Give the root that serde writes or checks a name.
    NameRoot,
    /// Let serde's values nest deeper.
    DeeperValues,
    /// Read the element's content as markup.
    KeepMarkup,
    /// Tell serde's buffer the type of the field.
    TypedField,
    /// If the missing field is a list, tell serde's buffer so.
    ListField,
    /// Give the lists that may be absent a default, so that serde needs fewer passes.
    ListDefault,
    /// Let serde's `Deserializer` read the value more than once.
    Retries,
    /// Let references to control characters through.
    ControlReferences,
    /// Convert to the JSON that keeps the order and the mixed content.
    ExactJson,
    /// Name the element as an array in the JSON.
    NameArray,
    /// Name the columns of the table.
    NameColumns,
    /// Write the table's cells as they are.
    RawCells,
    /// Give the XML that is made of JSON a root.
    NameJsonRoot,
    /// Declare the prefix for the XML that is made of JSON.
    DeclareJsonPrefix,
    /// Let the XPath expression read documents and texts.
    ReadResources,
    /// Let the stylesheet read its modules and documents.
    ReadForStylesheet,
    /// Let the stylesheet take the files of a folder as a collection.
    ListFolders,
    /// Say where the stylesheet's further results go.
    TakeResults,
    /// Give the stylesheet the package that it uses.
    AddPackage,
    /// Let a stylesheet find a local copy of what it names on the web.
    CatalogForStylesheet,
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Remedy::RaiseLimit(Limit::Doctype) => {
                "if you trust the input, turn Parser::allow_doctype on"
            }
            Remedy::RaiseLimit(Limit::ExpressionSteps) => {
                "if you trust it, raise xpath::Options::max_steps"
            }
            Remedy::RaiseLimit(Limit::Growth) => {
                "if you trust the input, raise Limits::growth_allowance or Limits::max_growth_factor"
            }
            Remedy::RaiseLimit(limit) => match limit.field_name() {
                Some(field) => return write!(f, "if you trust the input, raise Limits::{field}"),
                None => "read it by record",
            },
            Remedy::Repair => "Parser::repair can mend such input",
            Remedy::SeveralDocuments => "a series needs Parser::several_documents",
            Remedy::ControlReferences => "Parser::control_references lets it through",
            Remedy::ExactJson => "Json::exact keeps it",
            Remedy::NameArray => "name it by Json::array",
            Remedy::NameColumns => "name each column by Table::column, or choose Format::JsonLines",
            Remedy::RawCells => "Table::raw leaves them as they are",
            Remedy::NameJsonRoot => "name a root by FromJson::root",
            Remedy::DeclareJsonPrefix => "FromJson::namespace declares it",
            Remedy::ReadResources => "Context::resolver turns it on",
            Remedy::ReadForStylesheet => "Options::local_files or Options::resolver turns it on",
            Remedy::ListFolders => "Options::local_files lets it list a folder",
            Remedy::TakeResults => {
                "say where it goes by Transformation::result_folder or Transformation::on_result"
            }
            Remedy::CatalogForStylesheet => "give Options::resolver an XML catalog that names a local copy",
            Remedy::AddPackage => "Options::package adds it",
            Remedy::OpenFile => "a string is always XML, and a file name needs InputSource::from_path",
            Remedy::SupplyEntity => "or supply it with Parser::entity or Parser::html_entities",
            Remedy::ReadEntity => {
                "turn on Parser::html_entities if it is one of HTML's, or Parser::external_entities \
                if a file has it, or supply it by Parser::entity"
            }
            Remedy::LocalCopy => {
                "serve it from an EntityResolver such as MemoryResolver, or leave external entities \
                and validation off"
            }
            Remedy::LocalSchema => {
                "name a local copy in an XML catalog, or give the Loader another resolver"
            }
            Remedy::WriteFragment => "WriteOptions::fragment would allow it",
            Remedy::BindPrefix => "give it a namespace by xpath::Options::namespace",
            Remedy::NameWithNamespace => "give the name as a pair with its namespace",
            Remedy::StringFunctions => "xpath::Options::string_functions can add it",
            Remedy::AddFunction => "xpath::Options::function can add it",
            Remedy::CloneDocument => "to clone a whole document, use Document::clone",
            Remedy::NameRoot => "give it a name by Options::root, or put it in a field",
            Remedy::DeeperValues => {
                "if you trust the input and have the stack, raise Options::max_depth"
            }
            Remedy::KeepMarkup => "to keep markup as a string, use quick_serde::Markup",
            Remedy::Retries => {
                "an absent list, a blank Option or a padded value may need a second reading, which \
                Deserializer::with_retries makes"
            }
            Remedy::ListDefault => "give such lists #[serde(default)]",
            Remedy::ListField => {
                "if it is a list under flatten, tag or untagged, give it \
                #[serde(default, with = \"quick_serde::list\")]"
            }
            Remedy::TypedField => {
                "under flatten, tag or untagged, serde sees only text and single elements, so give a \
                number, a bool or a struct of only text #[serde(with = \"quick_serde::typed\")], and \
                a list #[serde(default, with = \"quick_serde::list\")]"
            }
        })
    }
}
