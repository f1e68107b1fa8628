//! An axum service that checks an uploaded invoice against its schema, and reads it into a struct.
//!
//! ```sh
//! cargo run -p quick-schema --features serde,stream --example invoice_service 127.0.0.1:8080
//! curl --data-binary @invoice.xml 127.0.0.1:8080/invoices
//! ```
//!
//! Without an address, it sends itself two invoices and prints the replies.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::{Json, Router, routing};
use quick_schema::quick_serde::Options;
use quick_schema::sax::Parser;
use quick_schema::sax::asynchronous::{AsyncInput, ByteStream};
use quick_schema::{Error, ErrorKind, Errors, Limit, Limits, Schema, Violation};
use rust_decimal::Decimal;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;

#[derive(Deserialize)]
struct Invoice {
    #[serde(rename = "@number")]
    number: String,
    buyer: String,
    #[serde(rename = "lines/line")]
    lines: Vec<Line>,
}

#[derive(Deserialize)]
struct Line {
    count: u16,
    price: Decimal,
}

struct Service {
    schema: Schema,
    options: Options,
    /// How long a client may take over its body. The parser's limits bound size, and not time.
    patience: Duration,
}

async fn receive(State(service): State<Arc<Service>>, headers: HeaderMap, body: Body) -> Response {
    let input = ByteStream::new(body.into_data_stream());
    let input = input.with_content_type(headers.get(CONTENT_TYPE));
    let reading = service.schema.read_value_async::<Invoice>(&service.options, input);
    match timeout(service.patience, reading).await {
        Ok(Ok(invoice)) => Json(receipt(&invoice)).into_response(),
        Ok(Err(errors)) => refusal(&errors),
        Err(_) => StatusCode::REQUEST_TIMEOUT.into_response(),
    }
}

fn receipt(invoice: &Invoice) -> Value {
    let amounts = invoice.lines.iter().map(|line| line.price * Decimal::from(line.count));
    json!({ "number": invoice.number, "buyer": invoice.buyer, "total": amounts.sum::<Decimal>() })
}

fn refusal(errors: &Errors) -> Response {
    // An error that has ended the reading is the last.
    let status = match errors.iter().last().map(Error::kind) {
        Some(ErrorKind::Invalid | ErrorKind::Value) => StatusCode::UNPROCESSABLE_ENTITY,
        Some(ErrorKind::Limit(Limit::InputBytes)) => StatusCode::PAYLOAD_TOO_LARGE,
        _ => StatusCode::BAD_REQUEST,
    };
    let errors: Vec<Value> = errors.iter().map(describe).collect();
    (status, Json(json!({ "errors": errors }))).into_response()
}

/// The bare message has no advice for programmers, so a client may see it.
fn describe(error: &Error) -> Value {
    json!({
        "message": error.bare_message(),
        "line": error.location().map(|place| place.line()),
        "column": error.location().map(|place| place.column()),
        "path": error.path(),
        "rule": Violation::of(error).map(Violation::rule),
    })
}

pub(crate) fn router(patience: Duration) -> Result<Router, Error> {
    let limits = Limits::untrusted().max_input_bytes(1 << 20);
    let service = Service {
        schema: Schema::parse(include_str!("invoice.xsd"))?,
        options: Options::new().parser(Parser::new().limits(limits).allow_doctype(false)),
        patience,
    };
    Ok(Router::new().route("/invoices", routing::post(receive)).with_state(Arc::new(service)))
}

pub(crate) const SAMPLE: &str = r#"<invoice xmlns="urn:example:invoice" number="2027-1">
  <buyer>Café Example</buyer>
  <issued>2027-01-15</issued>
  <lines>
    <line><count>3</count><price> 0.10 </price></line>
    <line><count>1</count><price>12.00</price></line>
  </lines>
</invoice>"#;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let wanted = std::env::args().nth(1);
    let listener = TcpListener::bind(wanted.as_deref().unwrap_or("127.0.0.1:0")).await?;
    let address = listener.local_addr()?;
    let serving = axum::serve(listener, router(Duration::from_secs(30))?).into_future();
    if wanted.is_some() {
        return Ok(serving.await?);
    }
    tokio::spawn(serving);
    println!("{}\n", post(address, SAMPLE).await?);
    println!("{}", post(address, &SAMPLE.replace("12.00", "12,00")).await?);
    Ok(())
}

async fn post(address: SocketAddr, invoice: &str) -> std::io::Result<String> {
    let mut socket = TcpStream::connect(address).await?;
    let head = format!("POST /invoices HTTP/1.0\r\nContent-Length: {}\r\n\r\n", invoice.len());
    socket.write_all((head + invoice).as_bytes()).await?;
    let mut reply = String::new();
    socket.read_to_string(&mut reply).await?;
    Ok(reply)
}
