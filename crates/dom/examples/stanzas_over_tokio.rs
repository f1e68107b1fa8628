//! A client and a server that exchange XMPP stanzas over a loopback socket.
//!
//! Run `cargo run -p quick-dom --features tokio --example stanzas_over_tokio`.

use quick_dom::records::AsyncRecords;
use quick_dom::sax::asynchronous::{AsyncWriter, TokioIo};
use quick_dom::{Error, Limits, Parser};
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};

const STREAMS: &str = "http://etherx.jabber.org/streams";
const CLIENT: &str = "jabber:client";

type Stanzas = AsyncRecords<TokioIo<OwnedReadHalf>>;
type Output = AsyncWriter<TokioIo<OwnedWriteHalf>>;

/// Opens a stream in each direction.
async fn open(socket: TcpStream) -> Result<(Stanzas, Output), Error> {
    let (input, output) = socket.into_split();
    let mut output = AsyncWriter::new(TokioIo::new(output));
    output.start((STREAMS, "stream:stream"))?.attribute("xmlns", CLIENT)?;
    output.flush().await?;

    // A connection may last for days, so only each stanza has a size limit.
    let mut limits = Limits::untrusted();
    limits.max_input_bytes = u64::MAX;
    let parser = Parser::new().limits(limits).allow_doctype(false);
    Ok((parser.records_async(TokioIo::new(input), "/stream/*")?.until_root_closes(), output))
}

async fn say(output: &mut Output, text: &str) -> Result<(), Error> {
    output.start((CLIENT, "message"))?.text_element((CLIENT, "body"), text)?.end()?;
    output.flush().await
}

/// Answers each message in capitals, and closes its stream once the client has.
async fn serve(socket: TcpStream) -> Result<(), Error> {
    let (mut stanzas, mut output) = open(socket).await?;
    while let Some(message) = stanzas.next_record().await? {
        let answer = message.as_node().text_content().to_uppercase();
        say(&mut output, &answer).await?;
    }
    output.end()?;
    output.finish().await
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    let server = tokio::spawn(async move { serve(listener.accept().await?.0).await });

    let (mut stanzas, mut output) = open(TcpStream::connect(address).await?).await?;
    for text in ["Où es-tu, Roméo ?", "fish & chips"] {
        say(&mut output, text).await?;
        let answer = stanzas.next_record().await?.ok_or("the server has left")?;
        println!("{text} -> {}", answer.as_node().text_content());
    }
    output.end()?;
    output.finish().await?;
    assert!(stanzas.next_record().await?.is_none(), "the server closes its stream too");
    Ok(server.await??)
}
