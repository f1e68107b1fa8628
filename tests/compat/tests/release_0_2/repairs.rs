//! Mending broken input, and hearing of each change.

use quick_sax::{
    ContentHandler, Context, Error, ErrorKind, Filter, Filtered, Flow, Parser, Repair, RepairKind,
    parse,
};

#[derive(Default)]
struct Repairs(Vec<Repair>);

impl ContentHandler for Repairs {
    fn repaired(&mut self, _: &Context, repair: &Repair) -> Flow {
        self.0.push(repair.clone());
        Ok(())
    }
}

#[test]
fn each_fault_has_a_kind_with_a_lasting_name() -> Result<(), Error> {
    for (xml, kind, name) in [
        (&b"<a>AT & T</a>"[..], RepairKind::Ampersand, "ampersand"),
        (b"<a>&eacute;</a>", RepairKind::Entity, "entity"),
        (b"<a>&#8217s</a>", RepairKind::Semicolon, "semicolon"),
        (b"<a>&#55357;&#56832;</a>", RepairKind::Surrogates, "surrogates"),
        (b"<a>1 < 2</a>", RepairKind::LessThan, "less-than"),
        (b"<a>]]></a>", RepairKind::CdataEnd, "cdata-end"),
        (b"<a>\x01</a>", RepairKind::Control, "control"),
        (b"<a>&#55357;</a>", RepairKind::Damage, "damage"),
        (b"<a>\xC3\xA9 caf\xE9 </a>", RepairKind::StrayByte, "stray-byte"),
        (b" <?xml version='1.0'?><a/>", RepairKind::Declaration, "declaration"),
        (b"<a><!DOCTYPE a></a>", RepairKind::Doctype, "doctype"),
        (b"<a><!-- a -- b --></a>", RepairKind::Comment, "comment"),
        (b"<a k=1></a>", RepairKind::Quotes, "quotes"),
        (b"<a k='1'l='2'/>", RepairKind::Tag, "tag"),
        (b"<a k='1' k='2'/>", RepairKind::Duplicate, "duplicate"),
        (b"<p:a/>", RepairKind::Namespace, "namespace"),
        (b"<a><b></a>", RepairKind::MissingEndTag, "missing-end-tag"),
        (b"<a></b></a>", RepairKind::WrongEndTag, "wrong-end-tag"),
        (b"Warning<a/>", RepairKind::Junk, "junk"),
        (b"<item/><item/>", RepairKind::SecondRoot, "second-root"),
        (b"<a>cut", RepairKind::Truncated, "truncated"),
    ] {
        assert!(parse(xml, ()).unwrap_err().is_repairable(), "{name}");
        let mut repairs = Repairs::default();
        Parser::new().repair(true).parse(xml, &mut repairs)?;
        assert_eq!((repairs.0[0].kind(), kind.as_str()), (kind, name));
    }
    assert!(!Error::new(ErrorKind::Handler, "ours").is_repairable());
    Ok(())
}

#[test]
fn a_tree_lists_its_repairs() -> Result<(), Error> {
    let parser = quick_dom::Parser::new().repair(true);
    let document = parser.parse("<a>\n caf&eacute;</a>")?;
    assert_eq!(document.root()?.text_content(), "\n café");
    let [repair]: &[quick_dom::Repair; 1] = document.repairs().try_into().unwrap();
    assert_eq!((repair.kind(), repair.found()), (quick_dom::RepairKind::Entity, "&eacute;"));
    assert_eq!(repair.location().range(), 8..16);
    assert_eq!(repair.to_string(), format!("2:5: {}", repair.message()));
    assert!(parser.parse("<sound/>")?.repairs().is_empty());
    Ok(())
}

#[test]
fn an_observer_refuses_a_repair() {
    fn whole_only(repair: &Repair) -> Flow {
        if repair.kind() == RepairKind::Truncated { Err("cut".into()) } else { Ok(()) }
    }

    let parser = Parser::new().on_repair(whole_only);
    assert!(parser.parse("<a>&</a>", ()).is_ok());
    assert_eq!(parser.parse("<a>cut", ()).unwrap_err().kind(), ErrorKind::Handler);
    let parser = quick_dom::Parser::new().on_repair(whole_only);
    assert!(parser.parse("<a>&</a>").is_ok() && parser.parse("<a>cut").is_err());
}

#[test]
fn a_filter_chooses_the_repairs_to_pass_on() -> Result<(), Error> {
    struct NoEntities(Repairs);
    impl Filter for NoEntities {
        fn downstream(&mut self) -> &mut dyn ContentHandler {
            &mut self.0
        }
        fn repaired(&mut self, cx: &Context, repair: &Repair) -> Flow {
            if repair.kind() == RepairKind::Entity { Ok(()) } else { self.0.repaired(cx, repair) }
        }
    }

    let mut filter = NoEntities(Repairs::default());
    Parser::new().repair(true).parse("<a>&nbsp; & </a>", Filtered::new(&mut filter))?;
    assert!(filter.0.0.iter().map(Repair::kind).eq([RepairKind::Ampersand]));
    Ok(())
}

#[test]
fn the_entities_of_html_need_no_repair() -> Result<(), Error> {
    Parser::new().html_entities(true).parse("<a>&euro;</a>", ())?;
    let document = quick_dom::Parser::new().html_entities(true).parse("<a>&euro;</a>")?;
    assert_eq!((&*document.root()?.text_content(), document.repairs().len()), ("€", 0));
    Ok(())
}
