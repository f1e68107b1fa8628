//! Random numbers: §4.9. They are not fit for secrets.

use std::sync::Arc;

use super::Call;
use crate::evaluate::{Arguments, Body, Evaluator};
use crate::fault::Outcome;
use crate::meter::Meter;
use crate::values::{
    Atomic, AtomicType, Function, ItemType, Map, Occurrence, Sequence, SequenceType, Signature,
};

functions! {
    "random-number-generator([xs:anyAtomicType?]) as map(xs:string, item())" => random_number_generator(seed),
}

/// The state of the generator SplitMix64. The same seed must give the same numbers in every release.
#[derive(Clone, Copy)]
struct State(u64);

impl State {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    fn captured_by(function: &Function<'_>) -> Self {
        match function.captured().iter().flatten().find_map(Sequence::only_atomic) {
            Some(Atomic::Double(bits)) => State(bits.to_bits()),
            _ => unreachable!("the generator's functions capture its state"),
        }
    }
}

fn random_number_generator<'a>(
    call: &mut Call<'_, 'a>,
    seed: Option<Atomic<'a>>,
) -> Outcome<Sequence<'a>> {
    let seed = match seed {
        Some(seed) => seed,
        None => Atomic::date(call.evaluator.world.now()?),
    };
    call.meter().spend(16 * seed.cost())?;
    let state = seed
        .to_text()
        .bytes()
        .fold(State(0), |mut state, byte| State(state.next() ^ u64::from(byte)));
    generator(state, call.meter())
}

fn generator<'a>(mut state: State, meter: &mut Meter) -> Outcome<Sequence<'a>> {
    // A double has 53 bits.
    let number = (state.next() >> 11) as f64 / (1_u64 << 53) as f64;
    let mut function = |signature, body| {
        let captured = vec![Ok(f64::from_bits(state.0).into())];
        Function::new(None, Arc::new(signature), Arc::new(body), captured, meter)
            .map(Sequence::from)
    };
    let one_item = Arc::new(SequenceType::new(ItemType::Any, Occurrence::Once));
    let own_type = SequenceType::new(ItemType::Map(AtomicType::String, one_item), Occurrence::Once);
    let entries = [
        ("number", number.into()),
        ("next", function(Signature::new(Vec::new(), own_type), Body::Native(next))?),
        (
            "permute",
            function(
                Signature::new(vec![SequenceType::ANY], SequenceType::ANY),
                Body::Native(permute),
            )?,
        ),
    ];
    let mut generator = Map::new();
    entries
        .into_iter()
        .try_for_each(|(key, value)| generator.put(Atomic::string(key), value, meter))?;
    Ok(generator.into())
}

fn next<'a>(
    evaluator: &mut Evaluator<'a>,
    function: &Function<'a>,
    _: Arguments<'a>,
) -> Outcome<Sequence<'a>> {
    generator(State::captured_by(function), &mut evaluator.meter)
}

fn permute<'a>(
    evaluator: &mut Evaluator<'a>,
    function: &Function<'a>,
    arguments: Arguments<'a>,
) -> Outcome<Sequence<'a>> {
    let mut state = State::captured_by(function);
    let mut items = arguments[0].to_vec(&mut evaluator.meter)?;
    for last in (1..items.len()).rev() {
        items.swap(last, (state.next() % (last as u64 + 1)) as usize);
    }
    Sequence::of_items(items, &mut evaluator.meter)
}
