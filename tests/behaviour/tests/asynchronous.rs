//! Reading and writing under tokio and futures-io, and from a stream of chunks.

use std::io;
use std::time::Duration;

use futures_util::{FutureExt, StreamExt, TryStreamExt, stream};
use quick_dom::{Document, Error, ErrorKind};
use quick_sax::asynchronous::{AsyncWriter, ByteStream, FuturesIo, TokioIo};
use quick_sax::pull::{Event, OwnedEvent};
use quick_sax::{Parser, Writer};
use tokio::io::{AsyncReadExt, AsyncWriteExt, DuplexStream};
use tokio::net::{TcpListener, TcpStream};

type Outcome = Result<(), Box<dyn std::error::Error>>;

const XML: &str =
    "<list xmlns=\"u\"><item n=\"1\">é &amp; 日</item><skip><deep/></skip><item n=\"2\"/></list>";

/// Fails a test that would hang.
async fn in_time<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(60), future).await.expect("it has hung")
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_client_and_a_server_take_turns_over_a_socket() -> Outcome {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    // Spawning needs every future to be `Send`, also while it holds an event.
    let echo = tokio::spawn(async move {
        let (input, output) = listener.accept().await?.0.into_split();
        let mut reader = Parser::new().pull_async(TokioIo::new(input));
        let mut writer = AsyncWriter::new(TokioIo::new(output));
        while !reader.has_root_closed() {
            let event = reader.next().await?.expect("the root is still open");
            writer.event(event)?;
            writer.flush().await?;
            assert!(!matches!(event, Event::Comment(_)));
        }
        Ok::<_, Error>(reader.into_inner())
    });

    let (input, output) = TcpStream::connect(address).await?.into_split();
    let stanzas = quick_dom::Parser::new().records_async(TokioIo::new(input), "/stream/*")?;
    let mut stanzas = stanzas.until_root_closes();
    let mut writer = AsyncWriter::new(TokioIo::new(output));
    writer.start("stream")?.attribute("to", "example.org")?;
    writer.flush().await?;
    assert_eq!(
        in_time(stanzas.wait_for_envelope()).await?.unwrap().attribute("to"),
        Some("example.org")
    );
    for text in ["é & <", &"long ".repeat(9000)] {
        writer.text_element("message", text)?;
        writer.flush().await?;
        assert_eq!(in_time(stanzas.next_record()).await?.unwrap().as_node().text_content(), text);
    }
    writer.end()?;
    writer.finish().await?;
    assert!(in_time(stanzas.next_record()).await?.is_none());
    echo.await??;
    Ok(())
}

/// Sends the next byte, and ends the input after the last.
struct Trickle(Option<DuplexStream>, std::str::Bytes<'static>);

impl Trickle {
    fn new() -> (Self, TokioIo<DuplexStream>) {
        let (near, far) = tokio::io::duplex(64);
        (Trickle(Some(near), XML.bytes()), TokioIo::new(far))
    }

    async fn step(&mut self) {
        match (self.1.next(), &mut self.0) {
            (Some(byte), Some(pipe)) => pipe.write_u8(byte).await.unwrap(),
            _ => self.0 = None,
        }
    }
}

/// Polls a new future once after each byte, and drops it unless it is ready.
macro_rules! impatiently {
    ($trickle:ident, $call:expr, |$result:ident| $keep:expr) => {
        loop {
            if let Some($result) = $call.now_or_never() {
                break $keep;
            }
            $trickle.step().await;
            tokio::task::yield_now().await;
        }
    };
}

#[tokio::test]
async fn a_dropped_read_loses_nothing() -> Outcome {
    let (mut trickle, input) = Trickle::new();
    let mut reader = Parser::new().pull_async(input);
    impatiently!(trickle, reader.next(), |outcome| outcome.map(drop))?;
    impatiently!(trickle, reader.next_child(1), |outcome| outcome.map(drop))?;
    assert_eq!(impatiently!(trickle, reader.read_text(), |outcome| outcome?.to_owned()), "é & 日");
    impatiently!(trickle, reader.next_child(1), |outcome| outcome.map(drop))?;
    impatiently!(trickle, reader.skip(), |outcome| outcome)?;

    let (mut trickle, input) = Trickle::new();
    let mut reader = Parser::new().pull_async(input);
    impatiently!(trickle, reader.next(), |outcome| outcome.map(drop))?;
    let tree = impatiently!(trickle, reader.next_whole_child(1), |outcome| Document::read_tree(
        outcome?.unwrap()
    ))?;
    assert_eq!(tree.to_xml()?, r#"<item xmlns="u" n="1">é &amp; 日</item>"#);

    let (mut trickle, input) = Trickle::new();
    let mut records = quick_dom::Parser::new().records_async(input, "item")?;
    let mut texts = Vec::new();
    while let Some(record) = impatiently!(trickle, records.next_record(), |outcome| outcome)? {
        texts.push(record.as_node().text_content().into_owned());
    }
    assert_eq!(texts, ["é & 日", ""]);
    Ok(())
}

#[tokio::test]
async fn a_dropped_write_sends_nothing_twice_and_timing_changes_no_tag() -> Outcome {
    let (near, mut far) = tokio::io::duplex(1);
    let mut writer = AsyncWriter::new(TokioIo::new(near));
    let mut received = Vec::new();
    for event in Parser::new().pull(XML)? {
        writer.event(event?.as_event())?;
        if writer.drain().now_or_never().is_none() {
            received.push(far.read_u8().await?);
        }
    }
    while writer.finish().now_or_never().is_none() {
        received.extend(far.read_u8().now_or_never().transpose()?);
        tokio::task::yield_now().await;
    }
    drop(writer);
    far.read_to_end(&mut received).await?;
    assert_eq!(String::from_utf8(received)?, XML);
    Ok(())
}

fn written(events: &[OwnedEvent]) -> Result<Vec<u8>, Error> {
    let mut writer = Writer::new(Vec::new());
    events.iter().try_for_each(|event| writer.event(event.as_event()).map(drop))?;
    writer.finish()
}

#[tokio::test]
async fn futures_io_reads_and_writes() -> Outcome {
    let events = Parser::new().pull_async(FuturesIo::new(XML.as_bytes())).into_stream();
    let events: Vec<_> = events.try_collect().await?;
    let mut writer = AsyncWriter::new(FuturesIo::new(Vec::new()));
    events.iter().try_for_each(|event| writer.event(event.as_event()).map(drop))?;
    writer.finish().await?;
    assert_eq!(writer.into_inner().into_inner(), XML.as_bytes());
    Ok(())
}

#[tokio::test]
async fn a_stream_of_chunks_may_have_empty_ones_and_fail() -> Outcome {
    let chunks = || XML.as_bytes().chunks(5).flat_map(|chunk| [chunk, &[]]).map(Ok::<_, io::Error>);
    let reader = Parser::new().pull_async(ByteStream::new(stream::iter(chunks())));
    assert_eq!(written(&reader.into_stream().try_collect::<Vec<_>>().await?)?, XML.as_bytes());

    let body =
        stream::iter(chunks().take(24).chain([Err(io::ErrorKind::ConnectionAborted.into())]));
    let records: Vec<_> =
        quick_dom::Parser::new().records_async(ByteStream::new(body), "item")?.collect().await;
    let [Ok(_), Err(error)] = &records[..] else { panic!("{records:?}") };
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::ConnectionAborted);
    Ok(())
}

#[tokio::test]
async fn an_input_that_is_always_ready_lets_other_work_run() -> Outcome {
    let endless = stream::repeat_with(|| Ok::<_, io::Error>("<other/>".repeat(1000)));
    let chunks = stream::iter([Ok("<list>".to_owned())]).chain(endless);
    let mut records = quick_dom::Parser::new().records_async(ByteStream::new(chunks), "item")?;
    assert!(records.next_record().now_or_never().is_none());
    Ok(())
}

#[tokio::test]
async fn an_interrupted_stream_may_have_lost_bytes_and_so_fails() -> Outcome {
    let chunks = [Ok("<list><item/>"), Err(io::ErrorKind::Interrupted.into()), Ok("</list>")];
    let chunks = stream::iter::<[io::Result<&str>; 3]>(chunks);
    let mut records = quick_dom::Parser::new().records_async(ByteStream::new(chunks), "item")?;
    assert!(records.next_record().await?.is_some());
    assert_eq!(records.next_record().await.unwrap_err().kind(), ErrorKind::Io);
    Ok(())
}

#[tokio::test]
async fn nothing_is_accepted_after_the_end_of_the_output() -> Outcome {
    let mut writer = AsyncWriter::new(TokioIo::new(Vec::new()));
    writer.start("a")?.end()?;
    writer.finish().await?;
    assert!(writer.comment("lost").is_err());
    Ok(())
}
