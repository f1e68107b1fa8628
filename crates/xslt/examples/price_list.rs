//! Makes a page of a price list, and its totals as JSON, with one stylesheet.
//!
//! `cargo run --example price_list [FILE]`

use std::path::PathBuf;

use quick_xslt::{Error, Input, Options};

const STYLESHEET: &str = r##"
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" expand-text="yes"
                xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:shop="urn:shop" exclude-result-prefixes="#all">
  <xsl:param name="title" required="yes"/>

  <xsl:template match="shop">
    <html>
      <head><title>{$title}</title></head>
      <body>
        <xsl:for-each-group select="item" group-by="@aisle">
          <xsl:sort select="@aisle"/>
          <h2 id="{shop:anchor(@aisle)}">{@aisle}</h2>
          <ul><xsl:apply-templates select="current-group()"/></ul>
        </xsl:for-each-group>
      </body>
    </html>
    <xsl:result-document href="totals.json" method="json">
      <xsl:sequence select="map { 'items': count(item), 'sum': sum(item/@price ! xs:decimal(.)) }"/>
    </xsl:result-document>
  </xsl:template>

  <xsl:template match="item[@price]"><li>{.}: {format-number(@price, '0.00')}</li></xsl:template>
  <xsl:template match="item"><xsl:message>{.} has no price</xsl:message></xsl:template>
</xsl:stylesheet>"##;

const SAMPLE: &str = "<shop>
  <item aisle='Hot drinks' price='3.1'>Green tea</item>
  <item aisle='Breakfast' price='2.2'>Plum jam</item>
  <item aisle='Hot drinks'>Cocoa</item>
</shop>";

fn main() -> Result<(), Error> {
    let anchor = |aisle: &str| aisle.to_lowercase().replace(' ', "-");
    let stylesheet = Options::new().function("Q{urn:shop}anchor", anchor).compile(STYLESHEET)?;
    let file = std::env::args_os().nth(1).map(PathBuf::from);

    let page = stylesheet
        .transformation()
        .source(file.map_or(Input::from(SAMPLE), Input::from))
        .param("title", "Our prices")
        .on_message(|message| eprintln!("note: {message}"))
        .on_result(|result| {
            println!("{}: {}", result.href(), result.to_text()?);
            Ok(())
        })
        .run()?;
    page.write_to(std::io::stdout())
}
