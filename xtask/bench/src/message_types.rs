//! The types that some of the messages are read into.

use serde::{Deserialize, Serialize};

#[derive(PartialEq, Deserialize, Serialize)]
#[serde(rename = "order")]
pub struct Order {
    #[serde(rename = "@id")]
    id: u32,
    #[serde(rename = "@status")]
    status: String,
    customer: String,
    line: Vec<Line>,
    total: f64,
}

#[derive(PartialEq, Deserialize, Serialize)]
struct Line {
    #[serde(rename = "@sku")]
    sku: String,
    #[serde(rename = "@count")]
    count: u16,
    #[serde(rename = "$text")]
    name: String,
}

#[derive(PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "PascalCase")]
pub struct StorageError {
    code: String,
    message: String,
    key: Option<String>,
    request_id: String,
    host_id: String,
}

#[derive(PartialEq, Deserialize, Serialize)]
pub struct TrackPoint {
    #[serde(rename = "@lat")]
    lat: f64,
    #[serde(rename = "@lon")]
    lon: f64,
    ele: f32,
    time: String,
    fix: String,
    sat: u8,
    hdop: Option<f32>,
}

#[derive(PartialEq, Deserialize, Serialize)]
pub struct Reading {
    #[serde(rename = "@station")]
    station: String,
    #[serde(rename = "@at")]
    at: String,
    #[serde(rename = "@battery")]
    battery: u8,
    wind: Wind,
    air: Air,
    note: Option<String>,
}

#[derive(PartialEq, Deserialize, Serialize)]
struct Wind {
    #[serde(rename = "@speed")]
    speed: f32,
    #[serde(rename = "@gust")]
    gust: f32,
    #[serde(rename = "@direction")]
    direction: u16,
}

#[derive(PartialEq, Deserialize, Serialize)]
struct Air {
    #[serde(rename = "@temperature")]
    temperature: f32,
    #[serde(rename = "@humidity")]
    humidity: u8,
    #[serde(rename = "@pressure")]
    pressure: f32,
}
