//! The example of an axum service, with clients on a loopback socket.

use std::net::SocketAddr;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

#[expect(dead_code, reason = "the example's `main` is not called")]
#[path = "../../../../crates/schema/examples/invoice_service.rs"]
mod example;

use example::SAMPLE;

const LONG: Duration = Duration::from_secs(120);

async fn start(patience: Duration) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, example::router(patience).unwrap()).into_future());
    address
}

struct Client(TcpStream);

impl Client {
    /// Sends the head of a request whose body is to have `len` bytes.
    async fn announce(address: SocketAddr, content_type: &str, len: usize) -> Client {
        let mut client = Client(TcpStream::connect(address).await.unwrap());
        client.0.set_nodelay(true).unwrap();
        let head = format!(
            "POST /invoices HTTP/1.0\r\nContent-Type: {content_type}\r\nContent-Length: {len}\r\n\r\n"
        );
        client.send(head.as_bytes()).await;
        client
    }

    async fn send(&mut self, bytes: &[u8]) {
        self.0.write_all(bytes).await.unwrap();
    }

    /// The status, and the JSON if there is any.
    async fn reply(mut self) -> (u16, Value) {
        let mut reply = String::new();
        tokio::time::timeout(LONG, self.0.read_to_string(&mut reply)).await.unwrap().unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        let status = head.split(' ').nth(1).unwrap().parse().unwrap();
        (status, if body.is_empty() { Value::Null } else { serde_json::from_str(body).unwrap() })
    }
}

async fn post(address: SocketAddr, content_type: &str, body: &[u8]) -> (u16, Value) {
    let mut client = Client::announce(address, content_type, body.len()).await;
    client.send(body).await;
    client.reply().await
}

fn accepted() -> (u16, Value) {
    (200, json!({ "number": "2027-1", "buyer": "Café Example", "total": "12.30" }))
}

#[tokio::test]
async fn an_invoice_is_read_in_the_charset_of_its_header() {
    let address = start(LONG).await;
    assert_eq!(post(address, "application/xml", SAMPLE.as_bytes()).await, accepted());
    let latin_1: Vec<u8> = SAMPLE.chars().map(|letter| letter as u8).collect();
    assert_eq!(post(address, "text/xml; charset=\"ISO-8859-1\"", &latin_1).await, accepted());
    assert_eq!(post(address, "text/xml", &latin_1).await.0, 400);
    assert_eq!(post(address, "text/xml; charset=runes", SAMPLE.as_bytes()).await.0, 400);
}

#[tokio::test]
async fn a_refusal_has_each_error_in_parts_and_no_advice() {
    let address = start(LONG).await;
    let invalid = SAMPLE.replace("2027-01-15", "soon").replace("12.00", "12,00");
    let (status, reply) = post(address, "text/xml", invalid.as_bytes()).await;
    assert_eq!(status, 422);
    let first = json!({
        "message": "the value \"soon\" is not valid; expected an xs:date (2026-12-31)",
        "line": 3,
        "column": 3,
        "path": "/invoice/issued",
        "rule": "cvc-datatype-valid.1.2.1",
    });
    assert_eq!(reply["errors"][0], first);
    assert_eq!(reply["errors"][1]["path"], "/invoice/lines/line[2]/price");

    let cut = SAMPLE[..SAMPLE.len() - 1].to_owned();
    for malformed in [format!("{SAMPLE}<more/>"), format!("<!DOCTYPE a>{SAMPLE}"), cut, "".into()] {
        let (status, reply) = post(address, "text/xml", malformed.as_bytes()).await;
        assert_eq!(status, 400, "{malformed}");
        assert!(
            reply["errors"][0]["line"].is_u64() && !reply.to_string().contains("::"),
            "{reply}"
        );
    }
}

#[tokio::test]
async fn a_body_is_refused_before_all_of_it_has_come() {
    let address = start(LONG).await;
    let mut malformed = Client::announce(address, "text/xml", 1 << 30).await;
    malformed.send(b"<invoice xmlns='urn:example:invoice' number='1'></oops>").await;
    assert_eq!(malformed.reply().await.0, 400);

    let mut endless = Client::announce(address, "text/xml", 1 << 30).await;
    endless.send(&b" ".repeat((1 << 20) + 1)).await;
    assert_eq!(endless.reply().await.0, 413);
}

/// The runtime has one thread, so a handler that blocked would hold up every client.
#[tokio::test]
async fn a_slow_client_holds_up_no_other() {
    let address = start(LONG).await;
    let mut slow = Client::announce(address, "text/xml", SAMPLE.len()).await;
    for (index, byte) in SAMPLE.bytes().enumerate() {
        if index % 40 == 0 {
            assert_eq!(post(address, "text/xml", SAMPLE.as_bytes()).await, accepted());
        }
        slow.send(&[byte]).await;
        tokio::time::sleep(Duration::from_millis(1)).await;
    }
    assert_eq!(slow.reply().await, accepted());
}

#[tokio::test]
async fn a_client_that_stalls_is_sent_away() {
    let address = start(Duration::from_millis(50)).await;
    let mut stalled = Client::announce(address, "text/xml", SAMPLE.len()).await;
    stalled.send(&SAMPLE.as_bytes()[..100]).await;
    assert_eq!(stalled.reply().await, (408, Value::Null));
}

#[tokio::test]
async fn a_client_that_vanishes_is_never_accepted_and_harms_nobody() {
    let address = start(LONG).await;
    for sent in [0, 1, 100, SAMPLE.len()] {
        let mut gone = Client::announce(address, "text/xml", SAMPLE.len() + 1).await;
        gone.send(&SAMPLE.as_bytes()[..sent]).await;
        drop(gone);
        assert_eq!(post(address, "text/xml", SAMPLE.as_bytes()).await, accepted());
    }

    // Its invoice is whole, but the body that it has announced is not.
    let mut half_gone = Client::announce(address, "text/xml", SAMPLE.len() + 1).await;
    half_gone.send(SAMPLE.as_bytes()).await;
    half_gone.0.shutdown().await.unwrap();
    assert_eq!(half_gone.reply().await.0, 400);
}
