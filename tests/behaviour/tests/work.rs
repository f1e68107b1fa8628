//! Ten times the input costs about ten times the work.
//!
//! Work is counted in instructions, which unlike seconds are the same on every run, and which miss
//! nothing that a dependency or a copy does. The test runs itself again under callgrind for that.

use std::cmp::Ordering;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use quick_dom::{Document, Node, NodeId, canonical};
use support::growth::SHAPES;

/// Set for the run under callgrind.
const INNER_RUN: &str = "COUNT_WORK";

const SMALL: usize = 600;

/// Linear work gives 10, and up to half as much again where the names grow a digit, a sort is
/// involved, or a token outgrows its window and is scanned first. Quadratic work nears 100.
const MOST_GROWTH: f64 = 20.0;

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

/// Expressions of XPath 3.1 that would be quadratic if they were evaluated as they are written.
fn evaluating() -> impl Iterator<Item = Job> {
    let expressions = [
        "for $a in //a return //b[@r = $a/@i]",
        "for $a in //a return /l/b[@r eq $a/@i][1]",
        "for $a in //a, $b in //b return if ($b/@r = $a/@i) then $b else ()",
        "let $all := //b return (1 to $n) ! (let $i := . return $all[@r = $i])",
        "//a[some $b in //b satisfies $b/@r = @i]",
        "//a[@i = //b/@r][@i >= ../b/@r][count(../*) > 1]",
        "//a[not(@i = preceding::a/@i)][not(following-sibling::c)]",
        "for $k in distinct-values(//@r) return count(//*[@r = $k])",
        "let $keys := data(//@i) return $keys ! index-of($keys, .)",
        "let $all := //a return for $i in 1 to $n return $all[position() = $i to $i + 1]",
        "//a/@i = (//b ! concat('x', @r))",
        "fold-left(//a, map {}, function($map as map(xs:string, node()), $a) { map:put($map, string($a/@i), $a) })",
        "fold-left(1 to $n, map {}, function($map, $i) { map:merge((map { $i: 1 }, $map)) })",
        "fold-left(1 to $n, [], function($array, $i) { array:append($array, $i) })",
        "fold-left(1 to $n, array { 1 to $n }, function($array, $i) { array:put($array, $i, 0) })",
        "fold-left(1 to $n, (), function($items as xs:integer*, $i) { $i, $items, $i })",
        "let $f := function($f, $rest) { if ($rest) then $f($f, tail($rest)) else 0 } return $f($f, //a)",
        "let $all := //b return //*[. intersect $all]",
        "//a/path()",
        "sort(//a, (), function($a) { -$a/@i })",
        "tokenize(string-join(//@i, ', '), ',\\s*') => string-join('') => matches('(\\d+)*x')",
    ];
    expressions.into_iter().map(|expression| {
        job(format!("evaluating {expression}"), move |count| {
            let pairs = (0..count / 4).map(|number| format!("<a i='{number}'/><b r='{number}'/>"));
            let list = Document::parse(format!("<l>{}</l>", String::from_iter(pairs))).unwrap();
            let xpath = quick_xpath::XPath::new(expression).unwrap();
            counted_work(&mut || {
                let context = quick_xpath::Context::new(&list).variable("n", count / 4);
                drop(xpath.evaluate::<quick_xpath::Value<'_>>(context).unwrap());
            });
        })
    })
}

/// Stylesheets that would be quadratic if they were run as they are written.
fn transforming() -> impl Iterator<Item = Job> {
    let stylesheets = [
        "<xsl:key name='k' match='b' use='@r'/><xsl:template match='a'><xsl:copy-of select='key(\"k\", @i)'/></xsl:template>",
        "<xsl:template match='a'><xsl:copy-of select='//b[@r = current()/@i]'/></xsl:template>",
        "<xsl:template match='a'><xsl:number/><xsl:number level='any' count='a|b'/></xsl:template>",
        "<xsl:template match='a[position() mod 2 = 0]|b[last()]'>x</xsl:template>",
        "<xsl:template match='l'><xsl:for-each-group select='*' group-by='@*'><xsl:sort select='@*'/>x</xsl:for-each-group></xsl:template>",
        "<xsl:template match='l'><xsl:apply-templates select='*[1]'/></xsl:template>\
         <xsl:template match='a|b'>x<xsl:apply-templates select='following-sibling::*[1]'/></xsl:template>",
        "<xsl:template match='l' name='t'><xsl:param name='rest' select='*'/><xsl:if test='$rest'>x\
         <xsl:call-template name='t'><xsl:with-param name='rest' select='$rest[position() > 1]'/></xsl:call-template></xsl:if></xsl:template>",
        "<xsl:template match='l'><all><xsl:for-each select='a'><xsl:attribute name='a{@i}'/></xsl:for-each></all></xsl:template>",
    ];
    let running = stylesheets.into_iter().map(|declarations| {
        job(format!("transforming by {declarations}"), move |count| {
            let pairs = (0..count / 4).map(|number| format!("<a i='{number}'/><b r='{number}'/>"));
            let list = Document::parse(format!("<l>{}</l>", String::from_iter(pairs))).unwrap();
            let stylesheet =
                quick_xslt::Stylesheet::new(support::stylesheets::module("3.0", declarations))
                    .unwrap();
            counted_work(&mut || drop(stylesheet.transform(&list).unwrap().to_text().unwrap()));
        })
    });
    running.chain([job("compiling many templates", |count| {
        let template = |number| format!("<xsl:variable name='v{number}'/><xsl:template match='a{number}' name='t{number}' mode='m{number}'>{{$v{number}}}</xsl:template>");
        let stylesheet = support::stylesheets::module("3.0", &String::from_iter((0..count / 4).map(template)));
        counted_work(&mut || drop(quick_xslt::Stylesheet::new(&stylesheet).unwrap()));
    })])
}

fn siblings(count: usize) -> (Document, NodeId, Vec<NodeId>) {
    let document = Document::parse(format!("<a>{}</a>", "<b/>".repeat(count))).unwrap();
    let root = document.root().unwrap();
    let children = root.child_nodes().map(Node::id).collect();
    let root = root.id();
    (document, root, children)
}

fn ordering() -> [Job; 2] {
    [
        job("comparing distant siblings after an edit", |count| {
            let (mut document, root, children) = siblings(count);
            document.append_child(root, children[0]).unwrap();
            let node = |index: usize| document.node(children[index % count]).unwrap();
            counted_work(&mut || {
                (0..count).for_each(|number| {
                    assert!(node(number).document_order(node(number + count / 2)).is_some())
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

/// A job on one document, which `xml` makes at some size.
fn on_tree(
    name: &str,
    xml: fn(usize) -> String,
    work: fn(&mut Document, NodeId, usize) -> Result<(), quick_dom::Error>,
) -> Job {
    job(name, move |count| {
        let mut document = Document::parse(xml(count)).unwrap();
        let root = document.root().unwrap().id();
        counted_work(&mut || work(&mut document, root, count).unwrap());
    })
}

/// A list whose item at each position holds this number.
fn numbers(count: usize, number: impl Fn(usize) -> usize) -> Document {
    let items: String =
        (0..count).map(|position| format!("\n <i>{}</i>", number(position))).collect();
    Document::parse(format!("<l>{items}\n</l>")).unwrap()
}

fn comparing() -> impl Iterator<Item = Job> {
    type Number = fn(usize) -> usize;
    let lists: [(&str, Number, Number); 4] = [
        ("similar lists", |position| position, |position| position + position / 100),
        ("a list and its shuffle", |position| position, |position| position ^ 0b1_0101_0101),
        ("lists with nothing in common", |position| position, |position| position + 100_000),
        (
            "lists of zeros and ones",
            |position| position.count_ones() as usize % 2,
            |position| position * position / 7 % 2,
        ),
    ];
    lists.into_iter().flat_map(|(name, old, new)| {
        ["''", "."].map(|key| {
            job(format!("comparing {name} by the key {key}"), move |count| {
                let (old, new) = (numbers(count, old), numbers(count, new));
                let options = quick_dom::diff::Options::new().key(key.parse().unwrap());
                counted_work(&mut || {
                    options.compare(&old, &new).unwrap().for_each(|change| drop(change.to_string()))
                });
            })
        })
    })
}

fn rearranging() -> [Job; 2] {
    let commented = |count| format!("<a>{}\n</a>", "\n <!--c-->\n <b/> <!--d-->".repeat(count));
    [
        on_tree("reversing siblings", commented, |document, _, _| {
            let mut order = document.select("/a/b")?.ids();
            order.reverse();
            Ok(document.reorder(&order)?)
        }),
        on_tree("making a path in each sibling", commented, |document, _, _| {
            document.create_path(&"/a/b/c[@k = 1]/@v".parse()?).map(drop)
        }),
    ]
}

fn converting() -> impl Iterator<Item = Job> {
    use quick_serde::convert::{FromJson, Json, Table};
    type Input = fn(usize) -> String;
    let inputs: [(&str, Input); 3] = [
        ("many records", |count| format!("<r>{}</r>", "<i k='1'>a<b> c</b></i>".repeat(count))),
        ("one wide record", |count| {
            format!(
                "<i>{}</i>",
                String::from_iter((0..count).map(|number| format!("<a> b</a><c{number}/>")))
            )
        }),
        ("one deep record", |count| "<i>".repeat(count) + &"</i>".repeat(count)),
    ];
    inputs.into_iter().map(|(name, input)| {
        job(format!("converting {name}"), move |count| {
            let xml = input(count);
            counted_work(&mut || {
                let mut json = Vec::new();
                for mut converter in [Table::new().to(std::io::sink()), Json::new().to(&mut json)] {
                    converter.add_records(&quick_dom::Parser::new(), &xml, "i").unwrap();
                    converter.finish().unwrap();
                }
                FromJson::new().root("r").write(&json[..], std::io::sink()).unwrap();
            });
        })
    })
}

fn editing_text() -> [Job; 4] {
    let long = |count| format!("<a>{}</a>", "é123456789".repeat(count));
    [
        on_tree("splitting from the start", long, |document, root, count| {
            let mut text = document.node(root)?.first_child().unwrap().id();
            for _ in 1..count {
                text = document.split_text(text, 10)?;
            }
            Ok(())
        }),
        on_tree("splitting from the end", long, |document, root, count| {
            let text = document.node(root)?.first_child().unwrap().id();
            Ok((1..count)
                .rev()
                .try_for_each(|number| document.split_text(text, number * 10).map(drop))?)
        }),
        on_tree("appending in turn with another edit", long, |document, root, count| {
            let text = document.node(root)?.first_child().unwrap().id();
            for round in 0..count {
                document.append_data(text, "0123456789")?;
                document.set_attribute(root, "k", &round.to_string())?;
            }
            Ok(())
        }),
        job("writing nested text whose references were edited away", |count| {
            let xml = "<a>x &amp; y".repeat(count) + &"<b/>".repeat(count) + &"</a>".repeat(count);
            let mut document = quick_dom::Parser::new().preserve(true).parse(xml).unwrap();
            let texts = document.as_node().descendants().filter(|node| node.node_value().is_some());
            for text in texts.map(Node::id).collect::<Vec<_>>() {
                document.set_data(text, "z").unwrap();
            }
            counted_work(&mut || drop(document.to_xml().unwrap()));
        }),
    ]
}

fn asking_in_a_loop() -> [Job; 4] {
    fn each(count: usize, part: fn(usize) -> String) -> String {
        (0..count).map(part).collect()
    }
    let list =
        |count| format!("<a>{}</a>", each(count, |number| format!("<b xml:id='i{number}'/>")));
    let wide =
        |count| format!("<a{}/>", each(count, |number| format!(" xmlns:p{number}='u{number}'")));
    [
        on_tree("finding by id, with edits", list, |document, _, count| {
            for round in 0..count {
                let found = document.get_element_by_id(&format!("i{round}")).unwrap().id();
                document.set_attribute(found, "xml:id", &format!("new{round}"))?;
            }
            Ok(())
        }),
        on_tree("children and searches by position, with edits", list, |document, root, count| {
            for round in 0..count {
                let children = document.node(root)?.child_nodes();
                let found = document.get_elements_by_tag_name("b");
                assert_eq!((children.length(), found.length()), (count, count));
                assert_eq!(children.item(round), found.item(round).map(Node::from));
                document.set_text_content(children.item(round).unwrap().id(), "t")?;
            }
            Ok(())
        }),
        on_tree("attributes by position", wide, |document, _, _| {
            let all = document.root()?.attributes();
            assert!((0..all.length()).all(|position| all.item(position).is_some()));
            Ok(())
        }),
        on_tree("fragments under many namespaces", wide, |document, root, count| {
            for round in 0..count {
                let fragment = document.parse_fragment(root, format!("<p{round}:b/>"))?;
                document.append_child(root, fragment)?;
            }
            Ok(())
        }),
    ]
}

fn repairing() -> impl Iterator<Item = Job> {
    [
        "&",
        "<br>",
        "<li>x",
        "</x>",
        "<item>x</itme>",
        "<item><t/>",
        "<d><![CDATA[x</d>",
        "<![CDATA[</s><![CDATA[]]>y",
        "<a k=\"x></a>",
        "<!-- x ->",
        "<? ",
        "<?xml >",
        "\u{1}",
    ]
    .into_iter()
    .map(|fault| {
        job(format!("repairing {fault:?}"), move |count| {
            let xml = format!("<r><s>{}</s></r>", fault.repeat(count));
            counted_work(&mut || quick_sax::Parser::new().repair(true).parse(&xml, ()).unwrap());
        })
    })
}

/// A missing end is not among these, since up to 32 MiB may be read in vain for those before the cost
/// is linear. The benchmark has it at a larger size.
fn skipping_bad_records() -> impl Iterator<Item = Job> {
    ["<i>&</i><i/>", "<i><t></i>", "<i k='></i>", "</x>", "<j></i>", "<i><i>&</i></i>", "<i/></r>"]
        .into_iter()
        .map(|fault| {
            job(format!("skipping {fault:?}"), move |count| {
                let xml = format!("<r>{}</r>", fault.repeat(count));
                let parser = quick_dom::Parser::new().skip_bad_records();
                counted_work(&mut || assert!(parser.records(&xml, "i").unwrap().count() >= count));
            })
        })
        .chain([job("skipping under a long name", |count| {
            let name = "r".repeat(20 * count);
            let xml = format!("<{name}>{}</{name}>", "</z><x/>".repeat(count));
            let parser = quick_dom::Parser::new().skip_bad_records();
            counted_work(&mut || assert_eq!(parser.records(&xml, "i").unwrap().count(), count));
        })])
}

/// The writer copies what lies beside the way to an edit, and checks the namespaces of each part once.
fn writing_after_an_edit() -> Job {
    job("writing a preserved tree whose deepest element was edited", |count| {
        let starts = numbered("<p#:a xmlns:p#='u#'><p0:b><c/></p0:b>", count);
        let ends: String = (0..count).rev().map(|number| format!("</p{number}:a>")).collect();
        let parser = quick_dom::Parser::new().preserve(true).limits(quick_dom::Limits::none());
        let mut document = parser.parse(starts + &ends).unwrap();
        let deepest = document.as_node().descendants().last().unwrap().id();
        document.set_attribute(deepest, "k", "v").unwrap();
        counted_work(&mut || drop(document.to_xml().unwrap()));
    })
}

fn editing_with_layout() -> Job {
    job("adding and removing lines, with queries between", |count| {
        let xml = format!("<r>{}\n</r>", "\n  <a k='1'><b/></a>".repeat(count));
        let mut document = quick_dom::Parser::new().preserve(true).parse(&xml).unwrap();
        let all = document.select("//a").unwrap().ids();
        counted_work(&mut || {
            for &old in &all {
                let new = document.add_xml(quick_dom::Place::After(old), "<n><m/></n>").unwrap()[0];
                let inner = document.node(new).unwrap().select(".//m").unwrap().ids()[0];
                document.wrap(inner, "w").unwrap();
                document.remove(old).unwrap();
            }
        });
    })
}

/// `piece` so many times, with a running number for each `#`.
fn numbered(piece: &str, count: usize) -> String {
    (0..count).map(|number| piece.replace('#', &number.to_string())).collect()
}

fn under_many_declarations(count: usize) -> String {
    format!("<r{}>{}</r>", numbered(" xmlns:p#='u#'", count), numbered("<a p#:k='1'/>", count))
}

fn editing_in_a_loop() -> [Job; 4] {
    let after_long_space =
        |count| format!("<r>{}{}</r>", " ".repeat(10 * count), "<a/>".repeat(count));
    let after_comments = |count| "<!--c-->\n".repeat(count) + "<r/>";
    [
        on_tree("removing after long white space", after_long_space, |document, _, _| {
            let all = document.select("/r/a")?.ids();
            Ok(all.into_iter().try_for_each(|element| document.remove(element))?)
        }),
        on_tree("adding before the root", after_comments, |document, _, _| {
            for comment in document.select("//comment()")?.ids() {
                document.add_xml(quick_dom::Place::After(comment), "<!--d-->")?;
            }
            Ok(())
        }),
        on_tree("editing under many declarations", under_many_declarations, |document, _, _| {
            for element in document.select("//a")?.ids() {
                document.rename_node(element, ("urn:z", "z:b"))?;
                document.edit(element)?.attribute(("urn:y", "y:k"), 1)?;
                document.add_xml(quick_dom::Place::Before(element), "<n/>")?;
                document.remove(element)?;
            }
            Ok(())
        }),
        on_tree(
            "exclusive forms under many declarations",
            under_many_declarations,
            |document, _, _| {
                let options = canonical::Options::new().method(canonical::Method::Exclusive);
                document
                    .root()?
                    .child_elements()
                    .try_for_each(|child| child.to_canonical(&options).map(drop))
            },
        ),
    ]
}

fn reading_series_and_values() -> [Job; 3] {
    #[derive(serde::Deserialize)]
    struct List {
        #[serde(rename = "a")]
        _items: Vec<Option<u32>>,
    }
    [
        job("repairing a sound series with a name of HTML", |count| {
            let xml = "<p>x</p>".repeat(count);
            let parser = quick_dom::Parser::new().repair(true);
            counted_work(&mut || assert_eq!(parser.documents(&xml).unwrap().count(), count));
        }),
        job("reading a list by serde", |count| {
            let xml = format!("<r>{}</r>", numbered("<a>#</a><a> </a><b#/>", count));
            counted_work(&mut || drop(quick_serde::from_str::<List>(&xml).unwrap()));
        }),
        job("compiling and using a wide schema", |count| {
            let xsd = format!(
                "<schema xmlns='http://www.w3.org/2001/XMLSchema'><element name='r'><complexType>\
                 <sequence>{}</sequence></complexType></element></schema>",
                numbered("<element name='e#' type='int'/>", count)
            );
            let xml = format!("<r>{}</r>", numbered("<e#>#</e#>", count));
            counted_work(&mut || {
                quick_schema::Schema::parse(&xsd).unwrap().validate(&xml).unwrap()
            });
        }),
    ]
}

fn sorting_by_long_namespaces() -> Job {
    job("sorting attributes by long namespace names", |count| {
        let common = "u".repeat(100 * count);
        let children = "<a p:x='' q:x=''/>".repeat(count);
        let xml = format!("<r xmlns:p='{common}1' xmlns:q='{common}2'>{children}</r>");
        let document = Document::parse(&xml).unwrap();
        let subset = document.select("//* | //@* | /*/namespace::*").unwrap();
        counted_work(&mut || {
            subset.write_canonical(Vec::new(), &canonical::Options::new()).unwrap();
            let writer = canonical::Canonicalizer::new(Vec::new(), &canonical::Options::new());
            quick_sax::parse(&xml, writer).unwrap();
        });
    })
}

fn writing_a_subset() -> Job {
    job("the canonical form of a subset under many declarations", |count| {
        let declarations: String =
            (0..count).map(|number| format!(" xmlns:p{number}='u'")).collect();
        let xml = format!("<r{declarations}>{}</r>", "<a/>".repeat(count));
        let document = Document::parse(xml).unwrap();
        let subset = document.select("//* | /*/namespace::*").unwrap();
        counted_work(&mut || {
            for method in [canonical::Method::V1_0, canonical::Method::Exclusive] {
                subset
                    .write_canonical(Vec::new(), &canonical::Options::new().method(method))
                    .unwrap();
            }
        });
    })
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
        .chain(editing_text())
        .chain(asking_in_a_loop())
        .chain([
            editing_with_layout(),
            writing_after_an_edit(),
            sorting_by_long_namespaces(),
            writing_a_subset(),
        ])
        .chain(repairing())
        .chain(skipping_bad_records())
        .chain(editing_in_a_loop())
        .chain(reading_series_and_values())
        .chain(comparing())
        .chain(rearranging())
        .chain(converting())
        .chain(evaluating())
        .chain(transforming())
        .chain([job("compiling many signs", |count| {
            let expression = "-".repeat(count) + "1";
            counted_work(&mut || drop(quick_xpath::XPath::new(&expression).unwrap()));
        })])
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
