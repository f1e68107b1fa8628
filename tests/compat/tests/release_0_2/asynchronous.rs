//! Reading and writing under an async runtime, through each adapter.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use futures_core::Stream;
use quick_dom::{AsyncRecords, Document};
use quick_sax::asynchronous::{
    AsyncInput, AsyncOutput, AsyncPullReader, AsyncWriter, ByteStream, FuturesIo, TokioIo,
};
use quick_sax::pull::{Event, OwnedEvent};
use quick_sax::{Error, ErrorKind, Parser, Quote, WriteOptions};

/// Runs a future whose inputs never wait for long.
fn run<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    for _ in 0..10_000 {
        if let Poll::Ready(value) = future.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return value;
        }
    }
    panic!("the future does not end");
}

async fn next<S: Stream + Unpin>(stream: &mut S) -> Option<S::Item> {
    poll_fn(|cx| Pin::new(&mut *stream).poll_next(cx)).await
}

/// An input that waits before each byte.
struct Trickle {
    rest: &'static [u8],
    is_ready: bool,
}

fn trickle(xml: &'static str) -> Trickle {
    Trickle { rest: xml.as_bytes(), is_ready: false }
}

impl AsyncInput for Trickle {
    fn poll_bytes(&mut self, cx: &mut Context<'_>) -> Poll<io::Result<&[u8]>> {
        self.is_ready = !self.is_ready;
        if self.is_ready {
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        let byte;
        (byte, self.rest) = self.rest.split_at(self.rest.len().min(1));
        Poll::Ready(Ok(byte))
    }
}

#[test]
fn a_reader_is_awaited() -> Result<(), Error> {
    run(async {
        let xml = "<s><a>one</a><b><i/></b><c>3</c><d>4</d></s>";
        let mut reader = Parser::new().pull_async(trickle(xml));
        assert!(matches!(reader.next().await?, Some(Event::Start(tag)) if tag.name() == "s"));
        reader.next_child(1).await?;
        assert_eq!(reader.read_text().await?, "one");
        reader.next_child(1).await?;
        reader.skip().await?;
        assert_eq!(reader.depth(), 1);

        reader.next_child(1).await?;
        assert_eq!(Document::read_tree(reader.wait_for_element().await?)?.to_xml()?, "<c>3</c>");
        let whole = reader.next_whole_child(1).await?.unwrap();
        assert_eq!(quick_serde::from_pull::<u8>(whole)?, 4);
        assert_eq!(reader.get_mut().rest, b"</s>");
        assert!(reader.next_whole_child(1).await?.is_none());
        assert!(reader.into_inner().rest.is_empty());
        Ok(())
    })
}

#[test]
fn a_dropped_future_loses_nothing() -> Result<(), Error> {
    let mut reader = Parser::new().pull_async(trickle("<a>whole text</a>"));
    run(reader.next_child(0))?;
    for _ in 0..5 {
        assert!(
            pin!(reader.read_text()).poll(&mut Context::from_waker(Waker::noop())).is_pending()
        );
    }
    assert_eq!(run(reader.read_text())?, "whole text");
    Ok(())
}

#[test]
fn a_reader_takes_a_feed_with_its_options() -> Result<(), Error> {
    run(async {
        let feed = Parser::new().several_documents(true).pull_feed().keep_cdata(true);
        let mut reader = AsyncPullReader::new(feed, trickle("<a><![CDATA[x]]></a>"));
        assert!(reader.next_document().await?);
        reader.next_child(0).await?;
        assert!(matches!(reader.next().await?, Some(Event::Cdata("x"))));
        assert!(!reader.next_document().await?);
        Ok(())
    })
}

#[test]
fn a_stream_of_chunks_becomes_a_stream_of_events() {
    struct Body(VecDeque<io::Result<&'static str>>);
    impl Stream for Body {
        type Item = io::Result<&'static str>;
        fn poll_next(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Self::Item>> {
            Poll::Ready(self.0.pop_front())
        }
    }

    let body = Body([Ok("<"), Ok("a>"), Err(io::ErrorKind::ConnectionReset.into())].into());
    let mut events = Parser::new().pull_async(ByteStream::new(body)).into_stream();
    assert!(
        matches!(run(next(&mut events)), Some(Ok(OwnedEvent::Start(tag))) if tag.name() == "a")
    );
    let error = run(next(&mut events)).unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
    assert_eq!(error.downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::ConnectionReset);
    assert!(run(next(&mut events)).is_none());
}

async fn copy<O: AsyncOutput>(input: impl AsyncInput, output: O) -> Result<O, Error> {
    let (mut reader, mut writer) = (Parser::new().pull_async(input), AsyncWriter::new(output));
    while let Some(event) = reader.next().await? {
        writer.event(event)?;
        writer.drain().await?;
    }
    writer.finish().await?;
    Ok(writer.into_inner())
}

#[test]
fn tokio_is_read_and_written() -> Result<(), Error> {
    fn input(it: impl tokio::io::AsyncRead + Unpin) -> impl AsyncInput {
        TokioIo::new(it)
    }
    fn output(it: impl tokio::io::AsyncWrite + Unpin) -> impl AsyncOutput {
        TokioIo::new(it)
    }

    let mut bytes = Vec::new();
    run(copy(input(&b"<a><b/></a>"[..]), output(&mut bytes)))?;
    let mut wrapped = TokioIo::new(bytes);
    wrapped.get_mut().push(b'\n');
    assert_eq!(wrapped.into_inner(), b"<a><b/></a>\n");
    Ok(())
}

#[test]
fn futures_io_is_read_and_written() -> Result<(), Error> {
    fn input(it: impl futures_io::AsyncRead + Unpin) -> impl AsyncInput {
        FuturesIo::new(it)
    }
    fn output(it: impl futures_io::AsyncWrite + Unpin) -> impl AsyncOutput {
        FuturesIo::new(it)
    }

    let mut bytes = Vec::new();
    run(copy(input(&b"<a><b/></a>"[..]), output(&mut bytes)))?;
    let mut wrapped = FuturesIo::new(bytes);
    wrapped.get_mut().push(b'\n');
    assert_eq!(wrapped.into_inner(), b"<a><b/></a>\n");
    Ok(())
}

#[test]
fn a_writer_sends_to_an_output_of_our_own() -> Result<(), Error> {
    #[derive(Default)]
    struct Wire {
        taken: Vec<u8>,
        sent: Vec<u8>,
    }
    impl AsyncOutput for Wire {
        fn poll_write(&mut self, _: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
            self.taken.extend(bytes.first());
            Poll::Ready(Ok(bytes.len().min(1)))
        }
        fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<io::Result<()>> {
            self.sent.append(&mut self.taken);
            Poll::Ready(Ok(()))
        }
    }

    let options = WriteOptions::new().quote(Quote::Single);
    let mut writer = AsyncWriter::with_options(Wire::default(), options);
    writer.start("stream")?.attribute("to", "you")?;
    run(writer.flush())?;
    assert_eq!(writer.get_mut().sent, b"<stream to='you'>");
    writer.end()?;
    run(writer.finish())?;
    assert_eq!(writer.into_inner().sent, b"<stream to='you'></stream>");
    Ok(())
}

#[test]
fn records_come_as_they_end() -> Result<(), Error> {
    run(async {
        let input = trickle("<s id='1'><a/><b/></s>more");
        let records: AsyncRecords<_> = quick_dom::Parser::new().records_async(input, "/s/*")?;
        let mut records = records.until_root_closes();
        assert!(records.envelope().is_none());
        assert_eq!(records.wait_for_envelope().await?.unwrap().attribute("id"), Some("1"));
        assert_eq!(records.next_record().await?.unwrap().to_xml()?, "<a/>");
        assert_eq!(records.get_mut().rest, b"<b/></s>more");
        assert_eq!(next(&mut records).await.unwrap()?.to_xml()?, "<b/>");
        assert!(records.next_record().await?.is_none());
        assert_eq!(records.into_inner().rest, b"more");
        Ok(())
    })
}

#[test]
fn records_come_as_values() -> Result<(), Error> {
    run(async {
        let input = trickle("<s><n>1</n><n>2</n></s>");
        let mut numbers = quick_serde::Options::new().records_async::<u8, _>(input, "n")?;
        assert_eq!(numbers.next_record().await?, Some(1));
        assert_eq!(next(&mut numbers).await.transpose()?, Some(2));
        assert_eq!(numbers.next_record().await?, None);
        Ok(())
    })
}
