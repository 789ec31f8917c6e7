use super::text::run_length;
use super::*;

/// Each token's kind and bytes, with `bytes` pushed `step` at a time.
fn tokens(bytes: &[u8], step: usize) -> Vec<String> {
    let mut scanner = Scanner::new(true);
    let mut found: Vec<(String, Vec<u8>)> = Vec::new();
    for chunk in bytes.chunks(step) {
        scanner.push(chunk);
        while let Some((token, bytes)) = scanner.next() {
            let kind = match token {
                Token::Ascii(_) | Token::Unicode(_) => "text",
                Token::Invalid => "invalid",
                Token::Control(_) => "control",
                Token::Escape { .. } => "escape",
                Token::Csi(_) => "csi",
                Token::String { .. } => "string",
                Token::Opaque | Token::StringEnd { .. } => "opaque",
                Token::Tangle { plain } => &format!("{} from", String::from_utf8_lossy(plain)),
                Token::Lost(_) | Token::Regained => "opaque",
            };
            match found.last_mut() {
                Some((last, text)) if last == kind && ["text", "opaque"].contains(&kind) => {
                    text.extend(bytes)
                }
                _ => found.push((kind.into(), bytes.to_vec())),
            }
        }
        scanner.discard_scanned();
        assert!(scanner.buffer().len() <= MAX_HELD + 3);
    }
    found.iter().map(|(kind, bytes)| format!("{kind} {}", String::from_utf8_lossy(bytes))).collect()
}

#[test]
fn tokens_do_not_depend_on_how_the_bytes_are_cut() {
    let cases: [(&[u8], &[&str]); 14] = [
        ("a漢\x1b[1;2H\x1b(0".as_bytes(), &["text a漢", "csi \x1b[1;2H", "escape \x1b(0"]),
        (b"\x1b[2\x08C", &["\x08\x1b[2C from \x1b[2\x08C"]),
        (b"\x1b[2\x1b[C", &["\x1b[C from \x1b[2\x1b[C"]),
        (b"\x1b\x01\x18x", &["\x01 from \x1b\x01\x18", "text x"]),
        (b"\x1b\x1b]0;a\x07x", &["\x1b] from \x1b\x1b]", "opaque 0;a\x07", "text x"]),
        (b"\x1b]Ra\x1b]P1ff00ffb", &["opaque \x1b]R", "text a", "opaque \x1b]P1ff00ff", "text b"]),
        (b"\x18Bad!", &["control \x18", "text Bad!"]),
        (b"\x18B0800000000022d\r\nOOO", &["opaque \x18B0800000000022d\r\nOO", "text O"]),
        (
            b"\x1bP1000p\n%begin 1\n\x1b\\\n%end 1\n\x1b7",
            &["opaque \x1bP1000p\n%begin 1\n\x1b\\\n%end 1\n", "escape \x1b7"],
        ),
        (b"\x1bP1000p%output\n\x1b[m", &["opaque \x1bP1000p%output\n", "csi \x1b[m"]),
        (b"\x1b]0;a\x07\x1bPq\x07\x1b\\", &["string \x1b]0;a\x07", "string \x1bPq\x07\x1b\\"]),
        (b"\x1b]0;a\x1b[m", &["string \x1b]0;a", "csi \x1b[m"]),
        (b"\x1bPtmux;\x1b\x1b[H\x1b\\x", &["string \x1bPtmux;\x1b\x1b[H\x1b\\", "text x"]),
        (b"\xe6\xbca\xff", &["invalid \u{fffd}", "text a", "invalid \u{fffd}"]),
    ];
    for (bytes, expected) in cases {
        for step in 1..=bytes.len() {
            assert_eq!(tokens(bytes, step), expected, "{step} at a time");
        }
    }
}

#[test]
fn endless_sequences_are_not_buffered() {
    for start in ["\x1b]52;", "\x1bP", "\x1b[", "\x1b "] {
        let filler = if start == "\x1b " { " " } else { "1" };
        let found = tokens(format!("{start}{}\x18x", filler.repeat(100_000)).as_bytes(), 1000);
        assert_eq!(found.last().unwrap(), "text x");
    }
}

#[test]
fn runs_end_at_the_right_byte_wherever_it_stands() {
    for stop in 0..=255u8 {
        for at in 0..20 {
            let mut bytes = [b'~'; 20];
            bytes[at] = stop;
            assert_eq!(
                run_length::<true>(&bytes),
                if (0x20..0x7f).contains(&stop) { 20 } else { at }
            );
            assert_eq!(
                run_length::<false>(&bytes),
                if stop >= 0x20 && stop != DEL { 20 } else { at }
            );
        }
    }
}
