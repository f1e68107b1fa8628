//! SAX 2's features.

use crate::event::not_recognized;
use crate::parse::Settings;
use crate::report::Error;

/// A switch of SAX 2. Only [`Namespaces`](Self::Namespaces) is on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// Names are resolved and the namespace rules are checked. Off implies `NamespacePrefixes`.
    #[doc(alias = "feature_namespaces")]
    Namespaces,
    /// `xmlns` attributes are reported among the attributes. Without it, only one whose value has a
    /// skipped reference is, since its prefix mapping cannot tell of that.
    #[doc(alias = "feature_namespace_prefixes")]
    NamespacePrefixes,
    /// Equal names, prefixes and namespace URIs have one address, so they can be compared by it.
    /// Memory then grows with the number of distinct names.
    #[doc(alias = "feature_string_interning")]
    StringInterning,
    /// Every validity error goes to the error handler. Implies the two below.
    #[doc(alias = "feature_validation")]
    Validation,
    /// External text entities are read.
    #[doc(alias = "feature_external_ges")]
    ExternalGeneralEntities,
    /// External parameter entities and the external subset are read.
    #[doc(alias = "feature_external_pes")]
    ExternalParameterEntities,
}

impl Feature {
    /// Every feature.
    #[doc(alias = "all_features")]
    pub const ALL: &[Feature] = &[
        Self::Namespaces,
        Self::NamespacePrefixes,
        Self::StringInterning,
        Self::Validation,
        Self::ExternalGeneralEntities,
        Self::ExternalParameterEntities,
    ];

    /// The feature's URI.
    pub fn uri(self) -> &'static str {
        match self {
            Self::Namespaces => "http://xml.org/sax/features/namespaces",
            Self::NamespacePrefixes => "http://xml.org/sax/features/namespace-prefixes",
            Self::StringInterning => "http://xml.org/sax/features/string-interning",
            Self::Validation => "http://xml.org/sax/features/validation",
            Self::ExternalGeneralEntities => {
                "http://xml.org/sax/features/external-general-entities"
            }
            Self::ExternalParameterEntities => {
                "http://xml.org/sax/features/external-parameter-entities"
            }
        }
    }

    /// The feature with this URI, or an error of kind
    /// [`NotRecognized`](crate::ErrorKind::NotRecognized).
    pub fn from_uri(uri: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|feature| feature.uri() == uri);
        found.copied().ok_or_else(|| not_recognized("feature", uri))
    }

    pub(super) fn is_on(self, settings: &Settings) -> bool {
        match self {
            Self::Namespaces => settings.namespaces,
            Self::NamespacePrefixes => settings.namespace_prefixes || !settings.namespaces,
            Self::StringInterning => settings.string_interning,
            Self::Validation => settings.validates(),
            Self::ExternalGeneralEntities => settings.reads_general_entities(),
            Self::ExternalParameterEntities => settings.reads_parameter_entities(),
        }
    }

    #[inline]
    pub(super) fn set(self, settings: &mut Settings, on: bool) {
        match self {
            Self::Namespaces => settings.namespaces = on,
            Self::NamespacePrefixes => settings.namespace_prefixes = on,
            Self::StringInterning => settings.string_interning = on,
            Self::Validation => settings.set_validation(on),
            Self::ExternalGeneralEntities => settings.set_external_general_entities(on),
            Self::ExternalParameterEntities => settings.set_external_parameter_entities(on),
        }
    }
}
