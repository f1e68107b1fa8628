//! Makes sure that a setting has a value, sorts the settings, and lists what that has changed.
//!
//! Run `cargo run -p quick-dom --features diff,rearrange --example upsert_and_compare`.

use quick_dom::xpath::{Options, XPath};
use quick_dom::{Document, Error, Parser, diff};

const CONFIG: &str = "<configuration>
  <appSettings>
    <!-- In seconds. -->
    <add key='Timeout' value='30' />
    <add key='Colour' value='green' />
  </appSettings>
</configuration>
";

fn upsert(config: &mut Document, key: &str, value: &str) -> Result<(), Error> {
    let path = Options::new()
        .constant("key", key)
        .compile("/configuration/appSettings/add[@key = $key]/@value")?;
    config.create_path(&path)?;
    for attribute in config.select(&path)?.ids() {
        config.set_text_content(attribute, value)?;
    }
    Ok(())
}

fn sort(config: &mut Document) -> Result<(), Error> {
    let mut settings: Vec<_> = config.root()?.descendants_named("add").collect();
    settings.sort_by_key(|setting| setting.attribute("key"));
    let order: Vec<_> = settings.iter().map(|setting| setting.id()).collect();
    Ok(config.reorder(&order)?)
}

fn main() -> Result<(), Error> {
    let mut config = Parser::new().preserve(true).parse(CONFIG)?;
    upsert(&mut config, "Timeout", "60")?;
    upsert(&mut config, "Retries", "3")?;
    sort(&mut config)?;
    let edited = config.to_xml()?;
    print!("{edited}");

    let with_lines = Parser::new().locations(true);
    let old = with_lines.parse(CONFIG)?;
    let new = with_lines.parse(&edited)?;
    for change in diff::Options::new().key(XPath::new("@key")?).compare(&old, &new)? {
        println!("{change}");
    }
    Ok(())
}
