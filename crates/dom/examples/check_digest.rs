//! Checks the digest of an enveloped signature, as in a SAML response.
//!
//! This is only the part that needs XML. To trust a message, also verify the signature over the
//! canonical form of `SignedInfo`, and then use only the element that was checked.

use base64::prelude::{BASE64_STANDARD, Engine};
use quick_dom::canonical::Options;
use quick_dom::{Document, Node};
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

/// How the element that a `Reference` points to is to be written.
fn options_of(reference: Node<'_>) -> Result<Options, Box<dyn std::error::Error>> {
    const ENVELOPED: &str = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";

    // With no transform that names a method, it is Canonical XML 1.0.
    let mut options = Options::new();
    for transform in reference.select("Transforms/Transform")? {
        let algorithm = transform.select_string("@Algorithm")?;
        if algorithm != ENVELOPED {
            let prefixes =
                transform.select_string("*[local-name() = 'InclusiveNamespaces']/@PrefixList")?;
            let method = Options::from_algorithm(&algorithm).ok_or("an unknown transform")?;
            options = method.inclusive_prefixes(&prefixes);
        }
    }
    // XML Signature §4.4.3.3: a reference such as `#a1` takes the comments out before any transform
    // sees them, even one that would keep them.
    Ok(options.comments(false))
}

fn digest_holds(xml: &str) -> Result<bool, Box<dyn std::error::Error>> {
    let message = Document::parse(xml)?;
    let signature = message.select_first("//Signature")?.ok_or("no signature")?;
    let reference = signature.select_first("SignedInfo/Reference")?.ok_or("no reference")?;
    let signed = message
        .select(("//*[concat('#', @ID) = $uri]", [("uri", reference.select_string("@URI")?)]))?;
    // A second element with the same ID is how a forged one is slipped in.
    let only = if signed.len() == 1 { signed.first() } else { None };
    let signed = only.ok_or("expected one signed element")?;
    let options = options_of(*reference)?;

    let mut hasher = Sha256::new();
    signed.write_canonical_without(signature, &mut hasher, &options)?;
    Ok(BASE64_STANDARD.encode(hasher.finalize()) == reference.select_string("DigestValue")?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    assert!(digest_holds(RESPONSE)?);
    assert!(!digest_holds(&RESPONSE.replace("reader", "admin"))?);
    let keeping_comments = RESPONSE.replace("c14n#", "c14n#WithComments");
    assert!(digest_holds(&keeping_comments.replace("<s:Subject>", "<s:Subject><!--note-->"))?);

    // A prefix that only a value uses is signed if the transform lists it.
    let listing = r#"c14n#"><InclusiveNamespaces xmlns="http://www.w3.org/2001/10/xml-exc-c14n#" PrefixList="xs"/></Transform>"#;
    let with_prefix = RESPONSE.replace("<Response", "<Response xmlns:xs='urn:xs'");
    assert!(digest_holds(&with_prefix)?);
    assert!(!digest_holds(&with_prefix.replace(r#"c14n#"/>"#, listing))?);
    println!("the digest holds, and fails once the subject is changed");
    Ok(())
}
