use super::*;
use crate::testing::read_config as read;

/// Whether a condition holds where `var.x` is `value`, `host` is `db1` and the rest is empty.
fn holds(condition: &str, value: &str) -> bool {
    let text_of = |name: &ValueName| match name {
        ValueName::Var(_) => value.into(),
        ValueName::Plain(crate::config::Variable::Host) => "db1".into(),
        _ => String::new(),
    };
    condition.parse::<Condition>().unwrap().holds(&text_of)
}

#[test]
fn a_value_is_tested_as_text_as_a_quantity_or_by_a_pattern() {
    for (test, true_of, false_of) in [
        ("", &["0", " ", "false"][..], &[""][..]),
        ("== 'a b'", &["a b"], &["A b", "a b ", ""]),
        ("== 'it''s'", &["it's"], &["it''s"]),
        ("== ''", &[""], &["a"]),
        ("== '1'", &["1"], &["1.0"]),
        ("==61", &["61", "61%", "61.0"], &["6", "", "x"]),
        ("!= 0", &["1", "x", ""], &["0", "0.0"]),
        ("> 80", &["81%", "100%", "80.5", "90%+", "2m"], &["80%", "9%", "", "inf", "1e9", "99K"]),
        (
            "> 80",
            &["95,5%", "80,5\u{a0}%", "%81", "80,01", "1.080,5"],
            &["8,95%", "79,999%", "9,81"],
        ),
        ("> 1s", &["1,5s", "0m1,234s"], &["0,999s"]),
        (">= 80%", &["80", "80 %"], &["79%", "2m"]),
        ("< -1.5", &["-2"], &["-1.5", "", "-"]),
        ("<= 1m30s", &["90s", "1m30s", "40ms", "2.5s", "90"], &["1m31s", "3d04h", "5%", "1M", ""]),
        ("> '5s'", &["5.1s"], &["5s"]),
        ("> 'a'", &[], &["b", "1"]),
        ("~ 'prod'", &["eu-prod-1"], &["PROD", ""]),
        (r"~ '(?i)^\w+-(prod|live)$'", &["EU-Live"], &["eu-prod-1"]),
    ] {
        let condition = format!("var.x{}{test}", if test.starts_with("==6") { "" } else { " " });
        true_of.iter().for_each(|value| assert!(holds(&condition, value), "{test}: {value}"));
        false_of.iter().for_each(|value| assert!(!holds(&condition, value), "{test}: {value}"));
    }
}

#[test]
fn not_binds_tighter_than_and_and_that_than_or() {
    for (condition, expected) in [
        ("host or root and title", true),
        ("(host or root) and title", false),
        ("not root and title", false),
        ("NOT(root AND title)", true),
        ("not not host", true),
        ("not host == 'db2'", true),
        ("disk:~/a>1 or\nhost~'^db'", true),
    ] {
        assert_eq!(holds(condition, ""), expected, "{condition}");
    }
}

#[test]
fn a_value_is_never_read_as_part_of_the_condition() {
    assert!(!holds("var.x == 'a'", "b' or host or 'a"));
    assert!(!holds("var.x > 5", "1 or host"));
    assert!(holds("var.x", "not host"));
}

#[test]
fn a_pattern_takes_linear_time() {
    assert!(!holds("var.x ~ '^(a+)+$'", &("a".repeat(2000) + "b")));
}

#[test]
fn a_mistake_is_marked_where_it_stands_with_the_way_out() {
    let deep = format!("{}root{}", "(".repeat(17), ")".repeat(17));
    for (condition, from, expected) in [
        ("cpu > 1 and cpuu > 2", "cpuu > 2", "^^^^ did you mean `cpu`?"),
        ("cpu == 1 or cpu = 2", "= 2", "^ write `==`"),
        ("root && host", "&& host", "^^ write `and`"),
        ("!root", "!root", "^ write `not`"),
        ("host =~ 'a'", "=~ 'a'", "^^ write `~`"),
        ("host == db1", "db1", "^^^ write `'db1'`"),
        ("host ~ db", "db", "^^ write `'db'`"),
        ("host == ‘db1’", "‘db1’", "^ write `'db1'`"),
        ("{cpu} > 1", "{cpu} > 1", "^ write `cpu`"),
        ("cpu > high", "high", "^ write one such as 80"),
        ("80 < cpu", "80 < cpu", "^^ the name comes first"),
        ("cpu > 1 and cpu >", ">", "^ add a number"),
        ("root and", "and", "^^^ add a value's name"),
        ("(root) or (host", "(host", "^ add `)`"),
        ("(root))", ")", "^ remove it"),
        ("host == 'a", "'a", "^^ add `'`"),
        ("host contains 'a'", "contains 'a'", "^ compare with"),
        ("host ~ '*prod*'", "'*prod*'", "^ it matches anywhere"),
        ("host ~ '(a'", "'(a'", "^^^^ found open group"),
        ("cmd.nosuch", "nosuch", "^ add `[command.nosuch]`"),
        (&deep, &deep[16..], "^ flatten it"),
    ] {
        let report = read(format!("[[line]]\nwhen = \"{condition}\"")).unwrap_err().to_string();
        let column = "when = \"".len() + condition.len() - from.len() + 1;
        assert!(
            report.contains(&format!(":2:{column}\n")) && report.contains(expected),
            "{report}"
        );
    }
}

#[test]
fn size_and_nesting_have_limits() {
    let nested = |depth| format!("{}root{}", "(".repeat(depth), ")".repeat(depth));
    assert!(nested(16).parse::<Condition>().is_ok());
    for (condition, expected) in [
        (String::new(), "is empty"),
        (nested(100_000), "1024 is the most"),
        ("not ".repeat(200) + "root", "nested more than 16"),
        (format!("host ~ '{}'", nested(100)), "nest"),
        ("host ~ '(a{99}){99}'".into(), "size limit"),
    ] {
        let mistake = condition.parse::<Condition>().unwrap_err().to_string();
        assert!(mistake.contains(expected), "{mistake}");
    }
    let overlays = |count| "[[overlay]]\ntext = 'a'\nwhen = \"host ~ 'a'\"\n".repeat(count);
    assert!(read(overlays(256)).is_ok());
    assert!(read(overlays(257)).unwrap_err().summary().contains("256 regular expressions"));
}
