//! `qxml transform`.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf, is_separator};

use quick_dom::{Document, Error, ErrorKind, InputSource};
use quick_sax::SchemaReference;
use quick_sax::error::Quoted;
use quick_sax::resolve::Catalog;
use quick_xpath::{DateTime, ErrorCode, Value};
use quick_xslt::{Message, Options, ResultFolder, Stylesheet, Transformed};

use crate::clock::{local_time, time_of_build};
use crate::diagnostic::printable_lines;
use crate::files::folders::OF_COMPRESSION;
use crate::files::{folder_of, holder_of, is_stdin};
use crate::job::Job;
use crate::options::{Reading, mistakes};
use crate::status::{Aborted, Status};

#[derive(clap::Args)]
pub(super) struct Transform {
    /// Give a parameter this text, which needs no quotes of XPath
    #[arg(long = "param", value_name = "NAME=VALUE", value_parser = name_and_value)]
    parameters: Vec<(String, String)>,
    /// Give a parameter the value of an expression, such as 0 or true(), as xsltproc's --param does
    #[arg(long = "param-expr", value_name = "NAME=XPATH", value_parser = name_and_value)]
    expressions: Vec<(String, String)>,
    /// Begin at this template, as `name` or `Q{uri}name`; then no FILE means no input
    #[arg(long, value_name = "NAME", conflicts_with = "mode")]
    template: Option<String>,
    /// Begin with the templates of this mode
    #[arg(long, value_name = "NAME")]
    mode: Option<String>,
    /// Offer this package to xsl:use-package
    #[arg(long = "package", value_name = "FILE")]
    packages: Vec<PathBuf>,
    /// Check each xsl:assert
    #[arg(long)]
    assertions: bool,
    /// Write to this file, or to a file for each input if it ends in /; further results stay in its folder [default: stdout]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The stylesheet, or an address of it that the catalog knows; it may read any local file
    stylesheet: PathBuf,
    /// The files or folders [default: stdin, which - also names]
    files: Vec<PathBuf>,
}

fn name_and_value(argument: &str) -> Result<(String, String), &'static str> {
    // The URI in `Q{uri}name` may have an equals sign of its own.
    let after_uri = if argument.starts_with("Q{") { argument.find('}').unwrap_or(0) } else { 0 };
    let equals = argument[after_uri..].find('=').ok_or("expected a name, = and a value")?;
    let (name, rest) = argument.split_at(after_uri + equals);
    Ok((name.to_owned(), rest[1..].to_owned()))
}

/// Where the principal results go.
enum Target<'a> {
    Stdout,
    File(&'a Path),
    Folder(&'a Path),
}

/// What all the files of one command share.
struct Plan<'a> {
    arguments: &'a Transform,
    stylesheet: Stylesheet,
    parameters: Vec<(&'a str, Value<'static>)>,
    target: Target<'a>,
    /// Where the further results go.
    folder: ResultFolder,
    now: Option<DateTime>,
}

impl Transform {
    pub(super) fn run(&self, reading: &Reading) -> Result<Status, Aborted> {
        let files = reading.files(&self.files)?;
        let target = self.target(&files, reading)?;
        let parameters = self.parameters(reading)?;
        let folder = ResultFolder::new(match target {
            Target::Stdout => Path::new("."),
            Target::File(file) => folder_of(file),
            Target::Folder(folder) => folder,
        });
        reading
            .beside_files(|_| files.iter().try_for_each(|file| folder.reserve(holder_of(file))))?;
        let plan = Plan {
            arguments: self,
            stylesheet: self.compile(&parameters, reading)?,
            parameters,
            target,
            folder,
            now: time_of_build().or_else(local_time),
        };
        let status = if self.template.is_some() && self.files.is_empty() {
            let without_input = reading.files(std::slice::from_ref(&self.stylesheet))?;
            reading.each(&without_input, |job| plan.transform(None, job))
        } else {
            reading.each(&files, |job| {
                let mut documents = reading.documents(&reading.tree_parser(job), job.source()?)?;
                documents.try_for_each(|document| plan.transform(Some(document?), job))
            })
        };
        // The process is about to end, and freeing a large stylesheet takes a tenth as long as compiling it.
        std::mem::forget(plan);
        Ok(status)
    }

    fn target(&self, files: &[PathBuf], reading: &Reading) -> Result<Target<'_>, Aborted> {
        let Some(output) = self.output.as_deref().filter(|output| !is_stdin(output)) else {
            return Ok(Target::Stdout);
        };
        if reading.reads_series() {
            return Err(mistakes::refuse(
                "the results of --several-documents can only go to stdout".to_owned(),
            ));
        }
        if !output.to_string_lossy().ends_with(is_separator) && !output.is_dir() {
            if files.len() > 1 {
                return Err(mistakes::refuse(
                    "several files need a folder for their results; end --output with /".to_owned(),
                ));
            }
            return Ok(Target::File(output));
        }
        let mut by_stem = HashMap::new();
        for file in files {
            if let Some(other) = by_stem.insert(stem_of(file), file) {
                return Err(mistakes::refuse(format!(
                    "the results of {} and {} would have the same name",
                    other.display(),
                    file.display()
                )));
            }
        }
        Ok(Target::Folder(output))
    }

    fn parameters(&self, reading: &Reading) -> Result<Vec<(&str, Value<'static>)>, Aborted> {
        let mut parameters = Vec::from_iter(
            self.parameters.iter().map(|(name, text)| (&**name, Value::untyped(text))),
        );
        for (name, expression) in &self.expressions {
            let options = quick_xpath::Options::new().limits(reading.limits());
            parameters
                .push((name, reading.beside_files(|_| options.compile(expression)?.evaluate(()))?));
        }
        Ok(parameters)
    }

    /// Makefiles name DocBook's stylesheets by their address on the web, which the catalog turns into a local file.
    fn open<'c>(&self, catalog: &'c mut Catalog, job: &Job<'_>) -> Result<InputSource<'c>, Error> {
        if is_stdin(&self.stylesheet) {
            return job.source_at(&self.stylesheet);
        }
        let address = self.stylesheet.to_str().filter(|name| name.contains("://"));
        let found = address
            .map(|url| SchemaReference::of_expression(url, url).resolve(Some(catalog)))
            .transpose()?;
        Ok(found.flatten().unwrap_or_else(|| InputSource::from_path(&self.stylesheet)))
    }

    fn compile(
        &self,
        parameters: &[(&str, Value<'static>)],
        reading: &Reading,
    ) -> Result<Stylesheet, Aborted> {
        let mut options = Options::new()
            .limits(reading.limits())
            .resolver(reading.catalog())
            .local_folders(true)
            .parser(reading.parser_for_expressions())
            .assertions(self.assertions);
        for (name, value) in parameters {
            options = options.static_param(*name, value);
        }
        let options = self.packages.iter().fold(options, Options::package);
        reading.beside_files(|job| {
            let mut catalog = reading.catalog();
            let source = self.open(&mut catalog, job)?;
            Ok(options.compile(source).map_err(|error| {
                let status =
                    if error.kind().is_malformed() { Status::BadRules } else { Status::of(&error) };
                job.report_with_trail(status, &self.stylesheet, &error);
                Aborted::with(status)
            }))
        })?
    }
}

impl Plan<'_> {
    fn transform(&self, source: Option<Document>, job: &mut Job<'_>) -> Result<(), Error> {
        match self.run(source, job).and_then(|result| self.write(&result, job)) {
            // Its place is in the stylesheet, and not in an XPATH of the command.
            Err(error) if ErrorCode::of(&error).is_some() => {
                job.report_with_trail(Status::of(&error), job.file(), &error);
                Ok(())
            }
            outcome => outcome,
        }
    }

    fn run(&self, source: Option<Document>, job: &mut Job<'_>) -> Result<Transformed, Error> {
        let destination = job.destination();
        let mut transformation =
            self.stylesheet.transformation().on_message(|message| show(&message, job));
        transformation = transformation.on_trace(move |label, value| {
            destination.complain(format!("trace {}: {value:?}\n", Quoted(label)));
        });
        if let Some(source) = source {
            transformation = transformation.source(source);
        }
        for (name, value) in &self.parameters {
            transformation = transformation.param(*name, value);
        }
        if let Some(name) = &self.arguments.template {
            transformation = transformation.template(name);
        }
        if let Some(name) = &self.arguments.mode {
            transformation = transformation.mode(name);
        }
        if let Some(now) = self.now {
            transformation = transformation.now(now);
        }
        if let Target::File(file) = self.target {
            transformation = transformation.output_uri(&file.to_string_lossy());
        }
        transformation.result_folder(self.folder.clone()).run()
    }

    fn write(&self, result: &Transformed, job: &mut Job<'_>) -> Result<(), Error> {
        let path = match self.target {
            Target::Stdout => return result.write_to(job),
            Target::File(file) => file.to_owned(),
            Target::Folder(folder) => {
                let mut name = stem_of(job.file()).to_owned();
                name.push(extension_for(result));
                let path = folder.join(name);
                if same_file::is_same_file(&path, job.file()).unwrap_or(false) {
                    return Err(Error::new(
                        ErrorKind::NotSupported,
                        "its result would replace it; name another folder",
                    ));
                }
                path
            }
        };
        // A stylesheet that writes only further results has nothing to put here, and one of those may have this name.
        if result.is_empty() && result.has_further_results() {
            return Ok(());
        }
        if same_file::is_same_file(&path, &self.arguments.stylesheet).unwrap_or(false) {
            return Err(Error::new(
                ErrorKind::NotSupported,
                "its result would replace the stylesheet",
            ));
        }
        self.folder.reserve(&path)?;
        save(result, &path)
    }
}

/// A result that cannot be serialized leaves the file as it was.
fn save(result: &Transformed, path: &Path) -> Result<(), Error> {
    let failed = |cause| Error::io(format_args!("cannot write {}", path.display()), cause);
    fs::create_dir_all(folder_of(path)).map_err(failed)?;
    if path.is_file() {
        return crate::files::save(path, None, |file| result.write_to(file));
    }
    let is_new = !path.exists();
    result.write_to(fs::File::create(path).map_err(failed)?).inspect_err(|_| {
        if is_new {
            _ = fs::remove_file(path);
        }
    })
}

/// That of `a.xml.gz` is `a`.
fn stem_of(file: &Path) -> &OsStr {
    if is_stdin(file) {
        return OsStr::new("stdin");
    }
    let stem = file.file_stem().unwrap_or_default();
    let is_packed =
        OF_COMPRESSION.iter().any(|packed| file.extension() == Some(OsStr::new(packed)));
    if is_packed { Path::new(stem).file_stem().unwrap_or_default() } else { stem }
}

fn extension_for(result: &Transformed) -> &'static str {
    match result.media_type() {
        "text/html" => ".html",
        "application/xhtml+xml" => ".xhtml",
        "application/json" => ".json",
        "text/csv" => ".csv",
        "text/plain" => ".txt",
        _ => ".xml",
    }
}

fn show(message: &Message, job: &mut Job<'_>) {
    if message.is_warning() {
        let warning = Error::new(ErrorKind::Warning, message.text());
        job.warn(&message.location().cloned().into_iter().fold(warning, Error::with_location));
    } else if !message.terminates() {
        // The error will have the text of one that terminates.
        let text = printable_lines(message.text());
        job.destination().complain(format!("{}\n", text.strip_suffix('\n').unwrap_or(&text)));
    }
}
