//! Checks the digest of an enveloped signature, as in a SAML response.
//!
//! This is only the part that needs XML. To trust a message, also verify the signature over the
//! canonical form of `SignedInfo`, and then use only the element that was checked.

use base64::prelude::{BASE64_STANDARD, Engine};
use quick_dom::Document;
use quick_dom::canonical::Options;
use sha2::{Digest, Sha256};

const RESPONSE: &str = r##"<Response xmlns="urn:oasis:names:tc:SAML:2.0:protocol" xmlns:s="urn:oasis:names:tc:SAML:2.0:assertion">
  <s:Assertion Version='2.0' ID='a1'>
    <s:Issuer>https://idp.example.org</s:Issuer>
    <Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
      <Reference URI="#a1">
        <Transforms>
          <Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/>
          <Transform Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/>
        </Transforms>
        <DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
        <DigestValue>RY1/XfA0Pq/u1SkwV/N8zg8xe6iNP8S++Qlwojx6JaM=</DigestValue>
      </Reference>
    </SignedInfo></Signature>
    <s:Subject><s:NameID><![CDATA[reader & writer]]></s:NameID></s:Subject>
  </s:Assertion>
</Response>"##;

fn digest_holds(xml: &str) -> Result<bool, Box<dyn std::error::Error>> {
    let message = Document::parse(xml)?;
    let signature = message.select_first("//Signature")?.ok_or("no signature")?;
    let reference = signature.select_first("SignedInfo/Reference")?.ok_or("no reference")?;
    let signed = message
        .select(("//*[concat('#', @ID) = $uri]", [("uri", reference.select_string("@URI")?)]))?;
    // A second element with the same ID is how a forged one is slipped in.
    let signed =
        signed.first().filter(|_| signed.len() == 1).ok_or("expected one signed element")?;
    let algorithm = reference.select_string("Transforms/Transform[last()]/@Algorithm")?;
    let options = Options::from_algorithm(&algorithm).ok_or("an unknown transform")?;

    let mut hasher = Sha256::new();
    signed.write_canonical_without(signature, &mut hasher, &options)?;
    Ok(BASE64_STANDARD.encode(hasher.finalize()) == reference.select_string("DigestValue")?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    assert!(digest_holds(RESPONSE)?);
    assert!(!digest_holds(&RESPONSE.replace("reader", "admin"))?);
    println!("the digest holds, and fails once the subject is changed");
    Ok(())
}
