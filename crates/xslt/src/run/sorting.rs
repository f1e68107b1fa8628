//! §13: sorting.

use std::cmp::Ordering;

use quick_sax::error::Quoted;
use quick_sax::syntax::trimmed;
use quick_xpath::engine::{
    self, Atomic, AtomicType, Charge, Collation, Comparer, Described, Meter, Outcome, Sequence,
    Settings, attempt, cast, compare_values, merge_sort,
};

use super::{Machine, Scene};
use crate::code::Code;
use crate::program::SortKey;
use crate::trail::Trailed;

/// The value of a sort key. An empty one comes first.
pub(super) type Key<'a> = Option<Atomic<'a>>;

/// What the attributes of an `xsl:sort` come to.
pub(super) struct Order {
    is_descending: bool,
    data_type: DataType,
    texts: TextOrder,
    /// The attributes in words, since the sources of a merge must agree on them.
    pub(super) written: [Option<String>; 5],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum DataType {
    AsItIs,
    Text,
    Number,
}

enum TextOrder {
    Collated(Collation),
    /// Where a language is asked for, and Unicode's collation is not built in. Case only breaks ties.
    Folded {
        is_upper_first: bool,
    },
}

fn wrong(attribute: &str, wanted: &str, found: &str) -> engine::Fault {
    fault!(XTDE0030, "expected {wanted} for {attribute}, found {}", Quoted(found))
}

/// The collation of a URI. If there is none, the error has this code.
pub(crate) fn collation_named(uri: &str, settings: &Settings, code: Code) -> Outcome<Collation> {
    let uri = settings.absolute(trimmed(uri));
    Collation::named(settings.collation_meant_by(&uri)).map_err(|fault| fault.with_code(code))
}

impl Order {
    pub(super) fn compare(
        &self,
        one: &Key<'_>,
        other: &Key<'_>,
        zone: i16,
        meter: &mut Meter,
    ) -> Outcome<Ordering> {
        let order = match (one, other, &self.texts) {
            (
                Some(Atomic::Text(one, _)),
                Some(Atomic::Text(other, _)),
                TextOrder::Folded { is_upper_first },
            ) => {
                meter.spend(1 + one.len().min(other.len()) as u64)?;
                let by_case = if *is_upper_first { one.cmp(other) } else { other.cmp(one) };
                one.chars()
                    .flat_map(char::to_lowercase)
                    .cmp(other.chars().flat_map(char::to_lowercase))
                    .then(by_case)
            }
            (Some(one), Some(other), texts) => {
                let collation = if let TextOrder::Collated(collation) = texts {
                    collation
                } else {
                    &Collation::Codepoint
                };
                compare_values(one, other, Comparer::new(collation, zone), meter)?
            }
            _ => one.is_some().cmp(&other.is_some()),
        };
        Ok(if self.is_descending { order.reverse() } else { order })
    }
}

/// Compares two items by all their keys.
#[inline]
pub(super) fn compare_rows(
    orders: &[Order],
    one: &[Key<'_>],
    other: &[Key<'_>],
    zone: i16,
    meter: &mut Meter,
) -> Outcome<Ordering> {
    for ((order, one), other) in orders.iter().zip(one).zip(other) {
        let ordering = order.compare(one, other, zone, meter)?;
        if ordering.is_ne() {
            return Ok(ordering);
        }
    }
    Ok(Ordering::Equal)
}

impl<'a> Machine<'_, 'a> {
    #[inline]
    pub(super) fn sorted(
        &mut self,
        items: Sequence<'a>,
        keys: &'a [SortKey],
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        if keys.is_empty() { Ok(items) } else { self.sorted_by_keys(&items, keys, scene) }
    }

    #[inline(never)]
    fn sorted_by_keys(
        &mut self,
        items: &Sequence<'a>,
        keys: &'a [SortKey],
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Sequence<'a>> {
        let item_at = |index| items.get(index).expect("it is below the length");
        let order =
            self.sorted_indices(items.len(), keys, scene, &mut |machine, index, orders, row| {
                machine.add_keys(
                    keys,
                    orders,
                    &scene.at(&item_at(index), index + 1, items.len()),
                    row,
                )
            })?;
        Sequence::collect(order.into_iter().map(item_at), self.meter())
    }

    /// The numbers below `len` in the order of their keys, which `add_row` adds to a list.
    #[allow(clippy::type_complexity, reason = "a name for it would need both lifetimes")]
    pub(super) fn sorted_indices(
        &mut self,
        len: usize,
        keys: &'a [SortKey],
        scene: &Scene<'_, 'a>,
        add_row: &mut dyn FnMut(&mut Self, usize, &[Order], &mut Vec<Key<'a>>) -> Outcome<()>,
    ) -> Outcome<Vec<usize>> {
        let orders = self.orders_of(keys, scene)?;
        let bytes = len.saturating_mul(keys.len() * size_of::<Key<'_>>() + 2 * size_of::<usize>());
        self.meter().make_room(bytes)?;
        let _charge = Charge::new(bytes);
        let mut rows = Vec::with_capacity(len * keys.len());
        (0..len).try_for_each(|index| add_row(self, index, &orders, &mut rows))?;
        let row = |index: usize| &rows[index * keys.len()..][..keys.len()];
        let zone = self.evaluator.world.zone();
        merge_sort(len, |one, other| {
            compare_rows(&orders, row(one), row(other), zone, self.meter())
        })
        .map_err(|fault| {
            let fault = if fault.has_code(engine::Code::XPTY0004) {
                fault.with_code(Code::XTDE1030)
            } else {
                fault
            };
            fault.at_site(keys[0].site)
        })
    }

    pub(super) fn orders_of(
        &mut self,
        keys: &'a [SortKey],
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Vec<Order>> {
        keys.iter()
            .map(|key| self.order_of(key, scene).map_err(|fault| fault.at_site(key.site)))
            .collect()
    }

    fn order_of(&mut self, key: &'a SortKey, scene: &Scene<'_, 'a>) -> Outcome<Order> {
        self.flag_of("stable", &key.stable, scene)?;
        let mut written = [const { None }; 5];
        let templates =
            [&key.order, &key.data_type, &key.language, &key.case_order, &key.collation];
        for (text, template) in written.iter_mut().zip(templates) {
            *text = self.text_if_any(template, scene)?.map(|text| trimmed(&text).to_owned());
        }
        let [order, data_type, language, case_order, collation] =
            written.each_ref().map(Option::as_deref);
        let follows_1_0 = key.settings.follows_1_0;
        let is_descending = match order {
            Some("descending") => true,
            None | Some("ascending") => false,
            Some(other) => {
                self.refuse_setting(key, wrong("order", "ascending or descending", other))?;
                false
            }
        };
        let data_type = match data_type {
            Some("text") => DataType::Text,
            Some("number") => DataType::Number,
            Some(other) if !other.contains([':', '{']) => {
                self.refuse_setting(key, wrong("data-type", "text or number", other))?;
                DataType::Text
            }
            _ if follows_1_0 => DataType::Text,
            _ => DataType::AsItIs,
        };
        if let Some(other) =
            case_order.filter(|word| !matches!(*word, "upper-first" | "lower-first"))
        {
            return Err(wrong("case-order", "upper-first or lower-first", other));
        }
        let language = language.filter(|language| !language.is_empty());
        if let Some(language) = language.filter(|_| !follows_1_0) {
            let checked =
                attempt(cast(&Atomic::string(language), AtomicType::Language, self.meter()))?;
            checked.ok_or_else(|| wrong("lang", "a language", language))?;
        }
        let texts = match collation {
            Some(uri) => TextOrder::Collated(collation_named(uri, &key.settings, Code::XTDE1035)?),
            None if language.is_none() && case_order.is_none() => {
                TextOrder::Collated(key.settings.collation.clone())
            }
            None => self.order_of_language(language, case_order == Some("upper-first"))?,
        };
        Ok(Order { is_descending, data_type, texts, written })
    }

    /// xsltproc only complains, and sorts by the default.
    fn refuse_setting(&mut self, key: &SortKey, fault: engine::Fault) -> Outcome<()> {
        if !key.settings.follows_1_0 {
            return Err(fault);
        }
        self.warn(fault.description().to_owned(), Some(key.site))
    }

    fn order_of_language(
        &mut self,
        language: Option<&str>,
        is_upper_first: bool,
    ) -> Outcome<TextOrder> {
        self.meter().spend(256)?;
        let language = language.unwrap_or("en").replace('_', "-");
        let case = if is_upper_first { "upper" } else { "lower" };
        let collation = attempt(Collation::named(&format!(
            "http://www.w3.org/2013/collation/UCA?lang={language};caseFirst={case}"
        )))?;
        Ok(collation.map_or(TextOrder::Folded { is_upper_first }, TextOrder::Collated))
    }

    /// Adds the keys of the scene's item to a list.
    pub(super) fn add_keys(
        &mut self,
        keys: &'a [SortKey],
        orders: &[Order],
        scene: &Scene<'_, 'a>,
        row: &mut Vec<Key<'a>>,
    ) -> Outcome<()> {
        for (key, order) in keys.iter().zip(orders) {
            match self.key_of(key, order.data_type, scene) {
                Ok(value) => row.push(value),
                Err(fault) => {
                    return Err(super::dispatch::placed(fault, key.site, scene));
                }
            }
        }
        self.meter().make_room(0)
    }

    fn key_of(
        &mut self,
        key: &'a SortKey,
        data_type: DataType,
        scene: &Scene<'_, 'a>,
    ) -> Outcome<Key<'a>> {
        let mut value = self.supplied(&key.value, scene)?;
        if key.settings.is_compatible {
            value = value.part(0..1);
        }
        let value = value.atomized(self.meter())?;
        if value.len() > 1 {
            return Err(fault!(
                XTTE1020,
                "expected at most one value as a sort key, found {}",
                value.described()
            ));
        }
        Ok(match (data_type, value.only()) {
            (DataType::AsItIs, _) => value.only_atomic().cloned(),
            (DataType::Number, _) => Some(Atomic::Double(
                value.only_atomic().map_or(f64::NAN, |atomic| key.settings.number_value(atomic)),
            )),
            (DataType::Text, Some(item)) => {
                Some(Atomic::string(key.settings.string_value(item, self.meter())?))
            }
            (DataType::Text, None) => Some(Atomic::string("")),
        })
    }
}
