use super::*;

/// Each token's kind and bytes, with `bytes` pushed `step` at a time.
fn tokens(bytes: &[u8], step: usize) -> Vec<String> {
    let mut scanner = Scanner::new(true);
    let mut found: Vec<(&str, Vec<u8>)> = Vec::new();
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
                Token::Void => "void",
            };
            match found.last_mut() {
                Some(("text", text)) if kind == "text" => text.extend(bytes),
                _ => found.push((kind, bytes.to_vec())),
            }
        }
        scanner.discard_scanned();
        assert!(scanner.buffer().len() <= MAX_HELD + 3);
    }
    found.iter().map(|(kind, bytes)| format!("{kind} {}", String::from_utf8_lossy(bytes))).collect()
}

#[test]
fn tokens_do_not_depend_on_how_the_bytes_are_cut() {
    let cases: [(&[u8], &[&str]); 7] = [
        ("a漢\x1b[1;2H\x1b(0".as_bytes(), &["text a漢", "csi \x1b[1;2H", "escape \x1b(0"]),
        (b"\x1b[2\x08C", &["control \x08", "csi \x1b[2C"]),
        (b"\x1b[2\x1b[C", &["void \x1b[2", "csi \x1b[C"]),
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
            assert_eq!(run_length::<false>(&bytes), if stop >= 0x20 { 20 } else { at });
        }
    }
}
