//! Checks the sums of an invoice exactly, and reports on it by groups, with XPath 3.1.
//!
//! `cargo run --example invoice_report`

use quick_xpath::{Context, Decimal, Document, Error, Options, Query, Value};

const INVOICE: &str =
    "<invoice xmlns='urn:example:invoice' issued='2027-01-31' terms='P1M' total='61.30'>
  <account>DE89 3704 0044 0532 0130 00</account>
  <line sku='TEA-1' rate='7' count='3' price='4.10'/>
  <line sku='JAM-22' rate='7' count='10' price='2.90'/>
  <line sku='CUP-5' rate='19' count='1' price='20.00'/>
</invoice>";

/// An IBAN is valid if, as a number of some twenty digits, it leaves 1 when it is divided by 97.
const HAS_VALID_ACCOUNT: &str = r"
    let $iban := replace(//account, '\s', ''),
        $codes := string-to-codepoints(substring($iban, 5) || substring($iban, 1, 4))
    return xs:integer(string-join($codes ! (. - (if (. ge 65) then 55 else 48)))) mod 97 = 1";

const TAX_BY_RATE: &str = "
    map:merge(
      for $rate in distinct-values(//@rate)
      return map { $rate: round(sum(//line[@rate = $rate] ! net(@count, @price)) * xs:decimal($rate) div 100, $places) }
    )";

fn main() -> Result<(), Error> {
    let invoice = Document::parse(INVOICE)?;

    let sum: Decimal = invoice.query("sum(//line ! (xs:decimal(@count) * xs:decimal(@price)))")?;
    let stated: Decimal = invoice.query("/invoice/@total")?;
    println!("The lines add up to {sum}, and the invoice says {stated}.");
    println!("The account is valid: {}.", invoice.query::<bool>(HAS_VALID_ACCOUNT)?);

    let due: String = invoice.query("/invoice ! format-date(xs:date(@issued) + xs:yearMonthDuration(@terms), '[D1o] [MNn] [Y]')")?;
    println!("It is due on the {due}.");

    let options = Options::new()
        .document_names(true)
        .function("net", |count: u32, price: Decimal| price.checked_mul(&count.into()));
    let taxes: Value<'_> =
        options.compile(TAX_BY_RATE)?.evaluate(Context::new(&invoice).variable("places", 2))?;
    println!("The tax by rate is {}.", taxes.to_json()?);
    Ok(())
}
