//! Types for two files of the corpus, which quick-xml can read too.

#![expect(missing_docs, reason = "the fields are the files' own")]

use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Languages {
    #[serde(rename = "iso_639_3_entry")]
    pub entries: Vec<Language>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct Language {
    #[serde(rename = "@id")]
    pub id: String,
    #[serde(rename = "@part1_code", skip_serializing_if = "Option::is_none")]
    pub short_id: Option<String>,
    #[serde(rename = "@status")]
    pub status: String,
    #[serde(rename = "@scope")]
    pub scope: char,
    #[serde(rename = "@type")]
    pub kind: char,
    #[serde(rename = "@reference_name")]
    pub reference_name: String,
    #[serde(rename = "@name")]
    pub name: String,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct MimeInfo {
    #[serde(rename = "mime-type")]
    pub types: Vec<MimeType>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
pub struct MimeType {
    #[serde(rename = "@type")]
    pub name: String,
    #[serde(rename = "$value")]
    pub facts: Vec<Fact>,
}

#[derive(Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fact {
    Comment {
        #[serde(rename = "@xml:lang", skip_serializing_if = "Option::is_none")]
        language: Option<String>,
        #[serde(rename = "$text")]
        text: String,
    },
    Acronym(String),
    Glob {
        #[serde(rename = "@pattern")]
        pattern: String,
    },
    SubClassOf {
        #[serde(rename = "@type")]
        name: String,
    },
    #[serde(other)]
    Other,
}
