//! What a command's output means: plain text, or the JSON of a waybar module (waybar-custom(5),
//! RETURN-TYPE) or of an i3 block.

use serde_json::{Map, Value as Json};

use super::pango;
use crate::config::OutputFormat;
use crate::curses::{Attributes, Color, Role};
use crate::status::Value;
use crate::status::chart::Percentage;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shown {
    pub value: Value,
    /// The `percentage` field of its JSON.
    pub percentage: Option<Percentage>,
}

/// The output is not what its format says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;

/// The lines of the output that are not blank.
pub fn lines(output: &[u8]) -> impl DoubleEndedIterator<Item = Value> {
    output
        .split(|byte| matches!(byte, b'\n' | b'\r'))
        .map(Value::from_output)
        .filter(|line| !line.plain().trim().is_empty())
}

/// The first line that is not blank, or the first object. Silence shows nothing.
pub fn of_run(output: &[u8], format: OutputFormat) -> Result<Shown, Malformed> {
    match format {
        OutputFormat::Text => {
            Ok(Shown { value: lines(output).next().unwrap_or_default(), percentage: None })
        }
        OutputFormat::Json => match serde_json::Deserializer::from_slice(output).into_iter().next()
        {
            Some(object) => object.map_or(Err(Malformed), |object| from_object(&object)),
            None => Ok(Shown::default()),
        },
    }
}

fn from_object(object: &Map<String, Json>) -> Result<Shown, Malformed> {
    let field = |name: &str| object.get(name).unwrap_or(&Json::Null);
    let percentage = field("percentage").as_f64();
    let text = match ["text", "full_text", "short_text"].map(field).iter().find(|it| !it.is_null())
    {
        Some(Json::String(text)) if object.contains_key("text") || field("markup") == "pango" => {
            pango::plain(text)
        }
        Some(Json::String(text)) => text.clone(),
        Some(Json::Number(number)) => number.to_string(),
        Some(_) => return Err(Malformed),
        None => percentage.map(|percent| format!("{percent:.0}%")).unwrap_or_default(),
    };
    let is_urgent = field("urgent") == true;
    let classes = field("class").as_array().map_or(std::slice::from_ref(field("class")), |it| it);
    let role = classes.iter().filter_map(|class| role(class.as_str()?)).max();
    let [fg, bg] = ["color", "background"].map(|name| field(name).as_str().and_then(color));
    let mut value = lines(text.as_bytes()).next().unwrap_or_default();
    value.restyle(|span| {
        span.role = if is_urgent { Some(Role::Alert) } else { role };
        span.style.fg = fg.unwrap_or(span.style.fg);
        span.style.bg = bg.unwrap_or(span.style.bg);
        if is_urgent {
            span.style.attributes |= Attributes::BOLD;
        }
    });
    Ok(Shown { value, percentage: percentage.and_then(|percent| Percentage::new(percent as f32)) })
}

/// Waybar's classes are free words. These are the ones that its modules commonly use.
fn role(class: &str) -> Option<Role> {
    Some(match class {
        "alert" | "critical" | "error" | "urgent" => Role::Alert,
        "warn" | "warning" | "degraded" => Role::Warn,
        "ok" | "good" | "success" => Role::Ok,
        "accent" | "info" => Role::Accent,
        "muted" | "inactive" | "disabled" => Role::Muted,
        _ => return None,
    })
}

/// `#rrggbb`, and perhaps an opacity, which is ignored.
fn color(text: &str) -> Option<Color> {
    let digits = text.strip_prefix('#').filter(|digits| matches!(digits.len(), 6 | 8))?;
    let [_, red, green, blue] = u32::from_str_radix(digits.get(..6)?, 16).ok()?.to_be_bytes();
    Some(Color::Rgb(red, green, blue))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn json(output: &str) -> Result<Shown, Malformed> {
        of_run(output.as_bytes(), OutputFormat::Json)
    }

    #[test]
    fn waybars_class_is_a_role_and_its_markup_is_dropped() {
        let line = r#"{"text": "<span color='red'>a</span> <3 &amp;lt;", "tooltip": "x",
            "class": ["other", "critical", "good"], "percentage": 40}"#;
        let shown = json(line).unwrap();
        assert_eq!(shown.value.plain(), "a <3 &lt;");
        assert_eq!(shown.value.spans()[0].role, Some(Role::Alert));
        assert_eq!(shown.percentage, Percentage::new(40.0));
        assert_eq!(json(r#"{"percentage": 7}"#).unwrap().value.plain(), "7%");
    }

    #[test]
    fn an_i3_block_keeps_its_colours() {
        let line = r##"{"full_text":"<b>\u0007","short_text":"s","color":"#010203","background":"#0a0b0cff"}"##;
        let span = json(line).unwrap().value.spans()[0].clone();
        assert_eq!((span.text.as_str(), span.role), ("<b>", None));
        assert_eq!([span.style.fg, span.style.bg], [Color::Rgb(1, 2, 3), Color::Rgb(10, 11, 12)]);
        let urgent = json(r##"{"full_text":"x","urgent":true,"color":"#aaaaaé"}"##).unwrap();
        assert_eq!(urgent.value.spans()[0].role, Some(Role::Alert));
    }

    #[test]
    fn anything_but_an_object_is_malformed_and_silence_is_not() {
        for output in ["plain", "[1]", r#"{"text": "#, r#"{"text": {}}"#] {
            assert_eq!(json(output), Err(Malformed), "{output}");
        }
        assert_eq!(json(" \n"), Ok(Shown::default()));
    }
}
