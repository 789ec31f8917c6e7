//! Numbers as programs print them, whatever their locale.

/// Whether a number without its sign can have this character.
pub fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '.' | ',')
}

/// Reads `-0.5`, `95,5`, `1.234,5` or `1,234,567`. Only plain decimals, so that `inf` and a hash
/// such as `12e4` are not numbers. Nor is `1,234`, whose value depends on the locale.
pub fn read(text: &str) -> Option<f64> {
    let is_ambiguous = unsigned(text).split_once(',').is_some_and(|(whole, rest)| {
        starts_groups(whole) && rest.len() == 3 && !text.contains('.')
    });
    read_small(text).filter(|_| !is_ambiguous)
}

/// As `read`, for what is rarely above 1,000, such as a percentage. A lone comma is a decimal one.
pub fn read_small(text: &str) -> Option<f64> {
    let digits = Some(unsigned(text)).filter(|digits| digits.chars().all(is_numeric))?;
    // The last mark is the decimal one, unless it comes twice.
    let last = digits.chars().rfind(|c| !c.is_ascii_digit());
    let (whole, fraction) = last
        .filter(|&mark| digits.matches(mark).count() == 1)
        .and_then(|mark| digits.split_once(mark))
        .unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(['.', ',']).collect();
    // Groups with only dots between them are an address or a version.
    let is_grouped = || {
        starts_groups(groups[0])
            && groups[1..].iter().all(|group| group.len() == 3)
            && digits.contains(',')
    };
    let sign = if text.starts_with('-') { "-" } else { "" };
    let number = format!("{sign}{}.{fraction}", groups.concat()).parse().ok();
    number.filter(|_| groups.len() == 1 || is_grouped())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

fn starts_groups(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_mark_can_be_the_decimal_one() {
        for (text, number) in [
            ("95,5", 95.5),
            ("-0,125", -0.125),
            ("+1.234", 1.234),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1,234,567", 1_234_567.0),
            (".5", 0.5),
            ("7", 7.0),
        ] {
            assert_eq!(read(text), Some(number), "{text}");
        }
        for text in
            ["", "-", ",", "1,234", "1,2,3", "1.2.3", "192.168.100.200", "1e3", "inf", "--1"]
        {
            assert_eq!(read(text), None, "{text}");
        }
        assert_eq!(read_small("95,125"), Some(95.125));
    }
}
