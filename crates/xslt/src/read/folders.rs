//! The files of a folder, by a URI such as `in/?select=*.xml;recurse=yes`. Stylesheets for Saxon name them so.

use glob::Pattern;
use percent_encoding::percent_decode_str;
use quick_sax::InputSource;
use quick_sax::error::Quoted;
use quick_xpath::engine::{Charge, Meter, Outcome};

/// What it costs to look at one file, in steps.
const STEPS_PER_FILE: u64 = 256;

pub(crate) struct Listing {
    folder: String,
    select: String,
    recurses: bool,
    skips_unreadable: bool,
}

impl Listing {
    pub(crate) fn read(url: &str) -> Outcome<Self> {
        let (folder, query) = url.split_once('?').unwrap_or((url, ""));
        let mut listing = Listing {
            folder: folder.to_owned(),
            select: "*".to_owned(),
            recurses: false,
            skips_unreadable: false,
        };
        for setting in query.split([';', '&']).filter(|setting| !setting.is_empty()) {
            match setting.split_once('=') {
                Some(("select", pattern)) => {
                    listing.select = percent_decode_str(pattern).decode_utf8_lossy().into_owned()
                }
                Some(("recurse", "yes" | "true")) => listing.recurses = true,
                Some(("recurse", "no" | "false")) => listing.recurses = false,
                // That is how we read the files anyway.
                Some(("stable", _) | ("content-type", "application/xml" | "text/xml")) => {}
                Some(("on-error", way @ ("fail" | "warning" | "ignore"))) => {
                    listing.skips_unreadable = way != "fail"
                }
                _ => {
                    return Err(fault!(
                        FODC0004,
                        "expected select, recurse or on-error for a folder, found {}",
                        Quoted(setting)
                    ));
                }
            }
        }
        Ok(listing)
    }

    pub(crate) fn skips_unreadable(&self) -> bool {
        self.skips_unreadable
    }

    /// `*.(xml|dita)` stands for two.
    fn patterns(&self) -> Outcome<Vec<Pattern>> {
        let wrong =
            |why: &str| fault!(FODC0004, "{} is no pattern of files: {why}", Quoted(&self.select));
        let group = self
            .select
            .split_once('(')
            .and_then(|(before, rest)| Some((before, rest.split_once(')')?)));
        let (before, (choices, after)) = group.unwrap_or(("", (&self.select, "")));
        if after.contains(['(', '|']) {
            return Err(wrong("it may have only one group of choices"));
        }
        choices
            .split('|')
            .map(|choice| {
                Pattern::new(&format!("{before}{choice}{after}")).map_err(|why| wrong(why.msg))
            })
            .collect()
    }

    /// The URLs of the files, in the order of their paths.
    pub(crate) fn urls(&self, meter: &mut Meter) -> Outcome<Vec<String>> {
        let folder =
            InputSource::from_system_id(&self.folder).real_path().filter(|folder| folder.is_dir());
        let folder = folder
            .ok_or_else(|| fault!(FODC0002, "{} is no local folder", Quoted(&self.folder)))?;
        let patterns = self.patterns()?;
        let mut urls = Vec::new();
        let mut charge = Charge::default();
        let levels = if self.recurses { usize::MAX } else { 1 };
        for entry in
            walkdir::WalkDir::new(folder).min_depth(1).max_depth(levels).sort_by_file_name()
        {
            meter.spend(STEPS_PER_FILE)?;
            let entry =
                entry.map_err(|why| fault!(FODC0002, "the folder cannot be read: {why}"))?;
            if patterns.iter().any(|pattern| pattern.matches(&entry.file_name().to_string_lossy()))
                && entry.path().is_file()
            {
                charge.add(128 + entry.path().as_os_str().len());
                meter.make_room(0)?;
                urls.extend(InputSource::from_path(entry.path()).url());
            }
        }
        Ok(urls)
    }
}
