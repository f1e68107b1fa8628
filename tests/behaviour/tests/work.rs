//! Ten times the input costs about ten times the work.
//!
//! Work is counted in instructions, which unlike seconds are the same on every run, and which miss
//! nothing that a dependency or a copy does. The test runs itself again under callgrind for that.

use std::cmp::Ordering;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use quick_dom::{Document, Node, NodeId};
use support::growth::SHAPES;

/// Set for the run under callgrind.
const INNER_RUN: &str = "COUNT_WORK";

const SMALL: usize = 600;

/// Linear work gives 10, and a little more where the names grow a digit or a sort is involved.
/// Quadratic work nears 100.
const MOST_GROWTH: f64 = 14.0;

/// Prepares its input at some size, and then passes the work itself to [`counted_work`].
struct Job {
    name: String,
    run: Box<dyn Fn(usize)>,
}

fn job(name: impl Into<String>, run: impl Fn(usize) + 'static) -> Job {
    Job { name: name.into(), run: Box::new(run) }
}

/// Callgrind counts inside this function alone, and writes one file for each call.
#[inline(never)]
#[unsafe(no_mangle)]
fn counted_work(work: &mut dyn FnMut()) {
    work();
    black_box(());
}

fn reading_and_writing() -> impl Iterator<Item = Job> {
    SHAPES.into_iter().flat_map(|shape| {
        [
            job(format!("streaming {}", shape.name()), move |count| {
                let xml = shape.input(count);
                counted_work(&mut || shape.stream(&xml).unwrap());
            }),
            job(format!("building {}", shape.name()), move |count| {
                let xml = shape.input(count);
                counted_work(&mut || drop(shape.build(&xml).unwrap()));
            }),
            job(format!("writing {}", shape.name()), move |count| {
                let document = shape.build(&shape.input(count)).unwrap();
                counted_work(&mut || drop(document.to_xml().unwrap()));
            }),
        ]
    })
}

fn siblings(count: usize) -> (Document, NodeId, Vec<NodeId>) {
    let document = Document::parse(format!("<a>{}</a>", "<b/>".repeat(count))).unwrap();
    let root = document.root().unwrap();
    let (root, children) = (root.id(), root.child_nodes().map(Node::id).collect());
    (document, root, children)
}

fn ordering() -> [Job; 2] {
    [
        job("comparing distant siblings after an edit", |count| {
            let (mut document, root, children) = siblings(count);
            document.append_child(root, children[0]).unwrap();
            let node = |index: usize| document.node(children[index % count]).unwrap();
            counted_work(&mut || {
                (0..count).for_each(|it| {
                    assert!(node(it).document_order(node(it + count / 2)).is_some())
                });
            });
        }),
        job("an edit and a comparison in turn", |count| {
            let (mut document, root, children) = siblings(count);
            counted_work(&mut || {
                for pair in children.windows(2) {
                    document.append_child(root, pair[0]).unwrap();
                    let [moved, next] = [pair[0], pair[1]].map(|id| document.node(id).unwrap());
                    assert_eq!(moved.document_order(next), Some(Ordering::Greater));
                }
            });
        }),
    ]
}

/// Shows that the count can tell.
fn quadratic_on_purpose() -> Job {
    job("comparing all pairs", |count| {
        counted_work(&mut || (0..count).for_each(|end| _ = black_box("x".repeat(end).find('y'))));
    })
}

fn instructions(profile: &Path, call: usize) -> f64 {
    let text = std::fs::read_to_string(profile.with_extension(call.to_string())).unwrap();
    text.lines().find_map(|line| line.strip_prefix("totals: ")).unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs valgrind; .ci/run runs it"]
fn work_is_linear() {
    let jobs: Vec<Job> = [quadratic_on_purpose()]
        .into_iter()
        .chain(reading_and_writing())
        .chain(ordering())
        .collect();
    if std::env::var_os(INNER_RUN).is_some() {
        for job in &jobs {
            (job.run)(SMALL);
            (job.run)(10 * SMALL);
        }
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let profile = folder.path().join("profile");
    let ran = Command::new("valgrind")
        .args(["--tool=callgrind", "--toggle-collect=counted_work", "--dump-after=counted_work"])
        .arg(format!("--callgrind-out-file={}", profile.display()))
        .arg(std::env::current_exe().unwrap())
        .arg("--ignored")
        .env(INNER_RUN, "1")
        .output()
        .expect("valgrind must be installed");
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stdout));

    let growth =
        |job: usize| instructions(&profile, 2 * job + 2) / instructions(&profile, 2 * job + 1);
    assert!(growth(0) > MOST_GROWTH, "the count cannot tell quadratic work: {}", growth(0));
    let too_steep: Vec<String> = (1..jobs.len())
        .filter(|&job| growth(job) > MOST_GROWTH)
        .map(|job| format!("{}: {:.1} times the work", jobs[job].name, growth(job)))
        .collect();
    assert!(too_steep.is_empty(), "{too_steep:#?}");
}
