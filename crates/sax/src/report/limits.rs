//! The bounds that keep hostile input harmless.

use super::{Error, ErrorKind, Halt, Remedy};

/// One of the [`Limits`], as named by [`ErrorKind::Limit`](crate::ErrorKind::Limit).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::max_depth`].
    Depth,
    /// [`Limits::max_token_bytes`].
    TokenBytes,
    /// [`Limits::max_attributes`].
    Attributes,
    /// [`Limits::max_nesting`].
    Nesting,
    /// [`Limits::max_growth_factor`], past [`Limits::growth_allowance`].
    Growth,
    /// What a consumer of the events can hold, such as the indices of a tree. It is fixed.
    Capacity,
    /// [`Limits::max_validation_steps`].
    ValidationSteps,
    /// [`Limits::max_input_bytes`].
    InputBytes,
    /// [`Limits::max_record_bytes`].
    RecordBytes,
    /// [`Limits::max_tree_bytes`].
    TreeBytes,
    /// [`Limits::max_doctype_bytes`].
    DoctypeBytes,
    /// [`Parser::allow_doctype`](crate::Parser::allow_doctype).
    Doctype,
    /// The work of an XPath expression, which its options bound.
    ExpressionSteps,
    /// [`Limits::max_repairs`].
    Repairs,
    /// [`Limits::max_schema_size`].
    SchemaSize,
    /// [`Limits::max_errors`].
    Errors,
    /// [`Limits::max_key_bytes`].
    KeyBytes,
    /// [`Limits::max_evaluation_steps`].
    EvaluationSteps,
    /// [`Limits::max_value_bytes`].
    ValueBytes,
    /// [`Limits::max_stack_bytes`].
    StackBytes,
    /// [`Limits::max_tail_calls`].
    TailCalls,
    /// [`Limits::max_output_bytes`].
    OutputBytes,
}

impl Limit {
    /// The name of the field of [`Limits`] that sets this limit, if one does.
    pub fn field_name(self) -> Option<&'static str> {
        Some(match self {
            Limit::Depth => "max_depth",
            Limit::TokenBytes => "max_token_bytes",
            Limit::Attributes => "max_attributes",
            Limit::Nesting => "max_nesting",
            Limit::Growth => "growth_allowance",
            Limit::ValidationSteps => "max_validation_steps",
            Limit::InputBytes => "max_input_bytes",
            Limit::RecordBytes => "max_record_bytes",
            Limit::TreeBytes => "max_tree_bytes",
            Limit::DoctypeBytes => "max_doctype_bytes",
            Limit::Repairs => "max_repairs",
            Limit::SchemaSize => "max_schema_size",
            Limit::Errors => "max_errors",
            Limit::KeyBytes => "max_key_bytes",
            Limit::EvaluationSteps => "max_evaluation_steps",
            Limit::ValueBytes => "max_value_bytes",
            Limit::StackBytes => "max_stack_bytes",
            Limit::TailCalls => "max_tail_calls",
            Limit::OutputBytes => "max_output_bytes",
            Limit::Capacity | Limit::Doctype | Limit::ExpressionSteps => return None,
        })
    }
}

/// Bounds on what a document may ask for. Passing one is a fatal error that names it.
///
/// Each field has a method of its name that sets it.
///
/// ```
/// use quick_sax::error::Limit;
/// use quick_sax::{ErrorKind, Limits, Parser};
///
/// let limits = Limits::default().max_depth(2);
/// let error = Parser::new().limits(limits).parse("<a><b><c/></b></a>", ()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// How deep elements may nest. The default is 10,000.
    pub max_depth: usize,
    /// The size of one tag, comment, processing instruction, declaration or external entity, in
    /// UTF-8. Text and CDATA stream, so they have no limit. The default is 128 MiB.
    pub max_token_bytes: usize,
    /// How many attributes one element may have, defaults included. The default is 100,000.
    pub max_attributes: usize,
    /// How deep entities, conditional sections or the groups of a content model may nest. The
    /// default is 256.
    pub max_nesting: usize,
    /// How many bytes entities and attribute defaults may always add. The default is 8 MiB.
    pub growth_allowance: u64,
    /// Past the allowance, how many times the input read so far they may add. The default is 100.
    pub max_growth_factor: u64,
    /// How many steps validation may spend on working out content models, beyond 100 for each
    /// element. Real DTDs take thousands. The default is 20 million.
    pub max_validation_steps: u64,
    /// The size of the input, before it is decoded. The default is no limit.
    pub max_input_bytes: u64,
    /// The size in the source of one record, or of an element that a pull reader gives as a tree, in
    /// UTF-8. The default is no limit.
    pub max_record_bytes: u64,
    /// The memory of one tree or record: its nodes, text and names, and any locations and preserved
    /// source. The default is no limit.
    pub max_tree_bytes: u64,
    /// The size of the DOCTYPE with its internal subset, in UTF-8. Its tables can take a hundred
    /// times that. The default is no limit.
    pub max_doctype_bytes: u64,
    /// How many repairs one document may need. A tree lists each. The default is no limit.
    pub max_repairs: u64,
    /// How many parts an XML Schema may have once its groups and the repetitions of its patterns are
    /// written out. Fifty steps of checking it count as one. The default is 2 million.
    pub max_schema_size: u64,
    /// How many errors validation by a schema may collect. The default is 1,000.
    pub max_errors: u64,
    /// The memory for the IDs and keys of a document that a schema validates. The default is 512 MiB,
    /// which holds about three million.
    pub max_key_bytes: u64,
    /// The work of one evaluation of XPath 3.1 or XSLT. Looking at a node or an item is a step, and so are 16
    /// bytes of text. The default is 10 billion.
    pub max_evaluation_steps: u64,
    /// The memory of the values that such an evaluation holds at one time. The default is 512 MiB.
    pub max_value_bytes: u64,
    /// How much of the thread's stack XPath 3.1 or XSLT may use, which bounds how deep expressions, calls and
    /// values nest. The thread must have twice that. The default is 1 MiB, also in [`none`](Self::none).
    pub max_stack_bytes: usize,
    /// How many calls in tail position may follow each other. They take no stack. The default is 10 million.
    pub max_tail_calls: u64,
    /// The size of a result of XSLT as it is written, and that of all the further results which one transformation
    /// writes into a folder. The default is 4 GiB.
    pub max_output_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            max_depth: 10_000,
            max_token_bytes: 128 << 20,
            max_attributes: 100_000,
            max_nesting: 256,
            growth_allowance: 8 << 20,
            max_growth_factor: 100,
            max_validation_steps: 20_000_000,
            max_schema_size: 2_000_000,
            max_errors: 1000,
            max_key_bytes: 512 << 20,
            max_evaluation_steps: 10_000_000_000,
            max_value_bytes: 512 << 20,
            max_tail_calls: 10_000_000,
            max_output_bytes: 4 << 30,
            ..Self::none()
        }
    }
}

impl Limits {
    /// No limits but that on the stack, for input that you trust.
    pub fn none() -> Self {
        Limits {
            max_depth: usize::MAX,
            max_token_bytes: usize::MAX,
            max_attributes: usize::MAX,
            max_nesting: usize::MAX,
            growth_allowance: u64::MAX,
            max_growth_factor: u64::MAX,
            max_validation_steps: u64::MAX,
            max_input_bytes: u64::MAX,
            max_record_bytes: u64::MAX,
            max_tree_bytes: u64::MAX,
            max_doctype_bytes: u64::MAX,
            max_repairs: u64::MAX,
            max_schema_size: u64::MAX,
            max_errors: u64::MAX,
            max_key_bytes: u64::MAX,
            max_evaluation_steps: u64::MAX,
            max_value_bytes: u64::MAX,
            max_stack_bytes: 1 << 20,
            max_tail_calls: u64::MAX,
            max_output_bytes: u64::MAX,
        }
    }

    /// Tight limits for a server, under which memory follows the input.
    ///
    /// The input may have 16 MiB and its DOCTYPE 16 KiB, and entities may add 64 KiB. Parsing the
    /// worst input into a tree then takes under 32 times its size plus 2 MiB. For a stream that has
    /// no end, raise [`max_input_bytes`](Self::max_input_bytes).
    ///
    /// ```
    /// use quick_sax::error::Limit;
    /// use quick_sax::{ErrorKind, Limits, Parser};
    ///
    /// let parser = Parser::new().limits(Limits::untrusted());
    /// let error = parser.parse("<a>".repeat(1000), ()).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Limit(Limit::Depth));
    /// ```
    pub fn untrusted() -> Self {
        Limits {
            max_depth: 256,
            max_token_bytes: 1 << 20,
            max_attributes: 256,
            max_nesting: 16,
            growth_allowance: 64 << 10,
            max_growth_factor: 0,
            max_validation_steps: 1_000_000,
            max_input_bytes: 16 << 20,
            max_record_bytes: 1 << 20,
            max_tree_bytes: 128 << 20,
            max_doctype_bytes: 16 << 10,
            max_repairs: 1000,
            max_schema_size: 200_000,
            max_errors: 100,
            max_key_bytes: 64 << 20,
            max_evaluation_steps: 50_000_000,
            max_value_bytes: 64 << 20,
            max_stack_bytes: 1 << 20,
            max_tail_calls: 100_000,
            max_output_bytes: 128 << 20,
        }
    }

    /// Whether `added` bytes of growth are acceptable after `read` bytes of input.
    #[doc(hidden)]
    #[inline]
    pub fn allows_growth(&self, added: u64, read: u64) -> bool {
        added <= self.growth_allowance || added <= read.saturating_mul(self.max_growth_factor)
    }

    /// The error for `what` passing a limit, at an offset in the current text.
    #[cold]
    pub(crate) fn exceeded(&self, limit: Limit, at: usize, what: &str) -> Halt {
        Halt::at(self.error(limit, what), at)
    }

    /// The error for `what` passing a limit, for a handler that enforces one.
    #[cold]
    pub fn error(&self, limit: Limit, what: &str) -> Error {
        let passes = |most: u64, unit: &str| format!("passes the limit of {most} {unit}");
        let fault = match limit {
            Limit::Depth => format!("passes the depth limit of {}", self.max_depth),
            Limit::TokenBytes => format!("passes the size limit of {} bytes", self.max_token_bytes),
            Limit::Capacity => "is too large to be held".to_owned(),
            Limit::Attributes => passes(self.max_attributes as u64, "attributes"),
            Limit::Nesting => format!("passes the nesting limit of {}", self.max_nesting),
            Limit::ValidationSteps => passes(self.max_validation_steps, "steps"),
            Limit::InputBytes => passes(self.max_input_bytes, "bytes"),
            Limit::RecordBytes => passes(self.max_record_bytes, "bytes"),
            Limit::TreeBytes => passes(self.max_tree_bytes, "bytes"),
            Limit::DoctypeBytes => passes(self.max_doctype_bytes, "bytes"),
            Limit::Repairs => passes(self.max_repairs, "repairs"),
            Limit::SchemaSize => passes(self.max_schema_size, "parts"),
            Limit::Errors => passes(self.max_errors, "errors"),
            Limit::KeyBytes => passes(self.max_key_bytes, "bytes"),
            Limit::EvaluationSteps => passes(self.max_evaluation_steps, "steps"),
            Limit::ValueBytes => passes(self.max_value_bytes, "bytes"),
            Limit::StackBytes => {
                format!("nests too deep for {} bytes of stack", self.max_stack_bytes)
            }
            Limit::TailCalls => passes(self.max_tail_calls, "calls in a row"),
            Limit::OutputBytes => passes(self.max_output_bytes, "bytes"),
            Limit::Doctype => "is refused".to_owned(),
            Limit::ExpressionSteps => "takes too many steps".to_owned(),
            Limit::Growth => format!(
                "passes the growth limit of {} bytes and {} times the input",
                self.growth_allowance, self.max_growth_factor
            ),
        };
        Error::new(ErrorKind::Limit(limit), format!("{what} {fault}"))
            .with_remedy(Remedy::RaiseLimit(limit))
    }
}

/// Defines a builder method for each field.
macro_rules! setters {
    ($($field:ident: $kind:ty,)*) => {
        /// ## Changing one limit
        impl Limits {$(
            #[doc = concat!("Sets the field [`", stringify!($field), "`](#structfield.", stringify!($field), ").")]
            #[must_use]
            pub const fn $field(self, $field: $kind) -> Self {
                Limits { $field, ..self }
            }
        )*}
    };
}

setters! {
    max_depth: usize,
    max_token_bytes: usize,
    max_attributes: usize,
    max_nesting: usize,
    growth_allowance: u64,
    max_growth_factor: u64,
    max_validation_steps: u64,
    max_input_bytes: u64,
    max_record_bytes: u64,
    max_tree_bytes: u64,
    max_doctype_bytes: u64,
    max_repairs: u64,
    max_schema_size: u64,
    max_errors: u64,
    max_key_bytes: u64,
    max_evaluation_steps: u64,
    max_value_bytes: u64,
    max_stack_bytes: usize,
    max_tail_calls: u64,
    max_output_bytes: u64,
}
