//! Pango's markup, which waybar and i3bar allow in their text.

const TAGS: [&str; 11] = ["b", "big", "i", "markup", "s", "small", "span", "sub", "sup", "tt", "u"];
const ENTITIES: [(&str, char); 5] =
    [("amp", '&'), ("apos", '\''), ("gt", '>'), ("lt", '<'), ("quot", '"')];

/// The text without its tags, and with each reference replaced by its character. What is not
/// markup stays as it is.
pub fn plain(text: &str) -> String {
    let mut pieces = text.split('<');
    let mut plain = String::new();
    push_decoded(&mut plain, pieces.next().unwrap_or_default());
    for piece in pieces {
        let rest = after_tag(piece);
        plain.extend(rest.is_none().then_some('<'));
        push_decoded(&mut plain, rest.unwrap_or(piece));
    }
    plain
}

/// What follows the tag that `piece` starts inside of. An attribute's value may hold a `>`.
fn after_tag(piece: &str) -> Option<&str> {
    let ends_name = |c: char| c.is_whitespace() || matches!(c, '/' | '>');
    let name = piece.trim_start_matches('/').split(ends_name).next()?;
    let mut quote = None;
    let end = piece.find(|c| {
        if matches!(c, '"' | '\'') && quote.is_none_or(|open| open == c) {
            quote = quote.xor(Some(c));
        }
        c == '>' && quote.is_none()
    })?;
    TAGS.contains(&name).then(|| &piece[end + 1..])
}

fn push_decoded(plain: &mut String, text: &str) {
    let mut pieces = text.split('&');
    plain.extend(pieces.next());
    for piece in pieces {
        let decoded = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = decoded.unwrap_or(('&', piece));
        plain.push(first);
        plain.push_str(rest);
    }
}

/// The character that `&name;` stands for: one of XML's five, or any by its number.
fn character(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        return ENTITIES.iter().find(|(known, _)| *known == name).map(|(_, meaning)| *meaning);
    };
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?).filter(|&c| c != '\0')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reference_is_read_once_and_anything_else_stays() {
        for (text, shown) in [
            ("&#xf0e0; &#xF0E0;&#61664; &#x0001F600;", "\u{f0e0} \u{f0e0}\u{f0e0} 😀"),
            ("&lt;b&gt;&quot;&apos;&#39;&amp;", "<b>\"''&"),
            ("&amp;#65; &#38;lt; &#60;b>x", "&#65; &lt; <b>x"),
            ("<markup><span\nfont='a>b'>&#65;</span ><b/></markup>", "A"),
            ("&l<b>t;", "&lt;"),
        ] {
            assert_eq!(plain(text), shown);
        }
        for text in
            ["a & b; <3 <x>", "&#; &#x; &#0; &#xd800; &#x110000; &#65 &nbsp; &#99999999999;"]
        {
            assert_eq!(plain(text), text);
        }
    }
}
