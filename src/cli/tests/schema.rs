//! Each key's type and its effect must agree. The schema is walked, and at each of its places a
//! validator and ripbar's parser are given the same configs.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::LazyLock;

use serde_json::{Value, json};

use super::{examples_of_configs, files_in};
use crate::config::json_schema;
use crate::config::tests::vocabulary;
use crate::testing::read_config;

static ROOT: LazyLock<Value> = LazyLock::new(json_schema);

struct Validator(boon::Schemas, boon::SchemaIndex);

impl Validator {
    fn new() -> Self {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:ripbar", ROOT.clone()).unwrap();
        let index = compiler.compile("urn:ripbar", &mut schemas).unwrap();
        Self(schemas, index)
    }

    fn check(&self, config: &Value) -> Result<(), String> {
        self.0.validate(config, self.1).map_err(|error| format!("{error:#}"))
    }

    /// Asserts that the schema and the parser agree on a config. Returns whether they accept it.
    #[track_caller]
    fn agrees_on(&self, config: &Value) -> bool {
        let (schema, parser) = (self.check(config), parse(config));
        assert_eq!(
            schema.is_ok(),
            parser.is_ok(),
            "{config}\nschema: {schema:?}\nparser: {parser:?}"
        );
        schema.is_ok()
    }
}

fn parse(config: &Value) -> Result<(), String> {
    read_config(toml::to_string(config).unwrap()).map(drop).map_err(|problems| problems.summary())
}

fn resolve(node: &'static Value) -> &'static Value {
    node["$ref"].as_str().map_or(node, |target| ROOT.pointer(&target[1..]).unwrap())
}

fn list(node: &'static Value, keyword: &str) -> impl Iterator<Item = &'static Value> + use<> {
    node[keyword].as_array().into_iter().flatten()
}

/// The values that the schema names as good ones.
fn suggestions(node: &'static Value) -> impl Iterator<Item = &'static Value> {
    list(node, "examples").chain(list(node, "enum")).chain(node.get("default"))
}

/// The smallest value that a part of the schema accepts.
fn sample(node: &'static Value) -> Value {
    let node = resolve(node);
    match (suggestions(node).next(), list(node, "anyOf").next(), node["type"].as_str()) {
        (Some(value), _, _) => value.clone(),
        (_, Some(first), _) => sample(first),
        (_, _, Some("boolean")) => true.into(),
        (_, _, Some("array")) => {
            vec![sample(&node["items"]); node["minItems"].as_u64().unwrap_or(1) as usize].into()
        }
        (_, _, Some("object")) => list(node, "required")
            .map(|key| key.as_str().unwrap())
            .map(|key| (key, sample(&node["properties"][key])))
            .collect(),
        _ => panic!("{node} needs an example"),
    }
}

/// A part of the schema, and a good config that has something there.
struct Place {
    node: &'static Value,
    config: Value,
    pointer: String,
}

impl Place {
    fn all() -> Vec<Self> {
        // The action `menu` needs one to open.
        let config = json!({ "menu": sample(&ROOT["properties"]["menu"]) });
        let mut places = vec![Self { node: &ROOT, config, pointer: String::new() }];
        for index in 0.. {
            let Some(place) = places.get(index) else { break };
            places.extend(place.below());
        }
        places
    }

    fn below(&self) -> Vec<Self> {
        let at = |node, config, step: &str| Self {
            node: resolve(node),
            config,
            pointer: format!("{}{step}", self.pointer),
        };
        let named = self.node["properties"].as_object().into_iter().flatten();
        let free = self.node.get("additionalProperties").filter(|node| node.is_object());
        let keys =
            named.map(|(key, node)| (key.as_str(), node)).chain(free.map(|node| ("own", node)));
        keys.map(|(key, node)| at(node, self.with_key(key, Some(sample(node))), &format!("/{key}")))
            .chain(list(self.node, "anyOf").map(|node| at(node, self.with(sample(node)), "")))
            .chain(self.node.get("items").map(|node| at(node, self.config.clone(), "/0")))
            .collect()
    }

    fn with(&self, value: Value) -> Value {
        let mut config = self.config.clone();
        *config.pointer_mut(&self.pointer).unwrap() = value;
        config
    }

    fn with_key(&self, key: &str, value: Option<Value>) -> Value {
        let mut table = self.config.pointer(&self.pointer).unwrap().as_object().unwrap().clone();
        table.remove(key);
        table.extend(value.map(|value| (key.to_owned(), value)));
        self.with(table.into())
    }
}

/// Every word that the parser could know: any that stands in quotes in `src/config`.
fn words() -> BTreeSet<String> {
    let quoted = regex_lite::Regex::new(r#""([a-z][a-z0-9_-]*)""#).unwrap();
    let mut words: BTreeSet<String> = vocabulary().into_iter().collect();
    for path in files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/config")) {
        let source = std::fs::read_to_string(path).unwrap();
        words.extend(quoted.captures_iter(&source).map(|found| found[1].to_owned()));
    }
    words
}

#[test]
fn the_schema_that_packages_ship_is_up_to_date() {
    assert!(
        include_str!("../../../config/schema.json") == format!("{:#}\n", *ROOT),
        "config/schema.json is stale. Run: cargo run -- config schema >config/schema.json"
    );
}

#[test]
fn the_schema_takes_the_presets_the_old_presets_and_the_examples() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let paths = ["config", "tests/fixtures/config-1", "tests/fixtures/release-1/config"]
        .map(|name| files_in(&root.join(name)))
        .concat();
    let files = paths.iter().filter(|path| path.extension().is_some_and(|it| it == "toml"));
    let mut configs: Vec<String> =
        files.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    assert!(configs.len() >= 10);
    configs.extend(examples_of_configs());
    let validator = Validator::new();
    for config in configs {
        assert_eq!(validator.check(&toml::from_str(&config).unwrap()), Ok(()), "{config}");
    }
}

#[test]
fn the_parser_takes_every_key_and_every_suggestion_of_the_schema() {
    let (validator, places) = (Validator::new(), Place::all());
    assert!(places.len() > 200);
    for place in places {
        assert!(validator.agrees_on(&place.config), "{}", place.config);
        for value in suggestions(place.node) {
            assert!(validator.agrees_on(&place.with(value.clone())), "{}: {value}", place.pointer);
        }
        for (key, node) in place.node["properties"].as_object().into_iter().flatten() {
            assert!(
                resolve(node)["description"].is_string(),
                "{}/{key} is not described",
                place.pointer
            );
        }
    }
}

#[test]
fn the_schema_has_every_key_and_every_word_that_the_parser_takes() {
    let (validator, words, mut seen) = (Validator::new(), words(), BTreeSet::new());
    for place in Place::all().iter().filter(|place| seen.insert(std::ptr::from_ref(place.node))) {
        for word in &words {
            if place.node["additionalProperties"] == false
                && place.node["properties"][word].is_null()
            {
                let problem =
                    parse(&place.with_key(word, Some(true.into()))).err().unwrap_or_default();
                assert!(
                    problem.contains("unknown key"),
                    "the schema lacks {}/{word}",
                    place.pointer
                );
            } else if place.node["enum"].is_array() && !word.contains('_') {
                validator.agrees_on(&place.with(word.as_str().into()));
            }
        }
    }
}

#[test]
fn both_refuse_the_same_types_and_miss_the_same_keys() {
    let validator = Validator::new();
    for place in Place::all().iter().filter(|place| !place.pointer.is_empty()) {
        for value in
            [json!(true), json!(7), json!(-1), json!(1.5), json!([]), json!([true]), json!({})]
        {
            validator.agrees_on(&place.with(value));
        }
        for key in list(place.node, "required") {
            assert!(!validator.agrees_on(&place.with_key(key.as_str().unwrap(), None)));
        }
    }
}
