//! Small pieces of English.

/// How many items a sentence names before it says "and N more".
const LISTED: usize = 6;

/// "1,200".
pub fn thousands(number: u128) -> String {
    let digits = number.to_string();
    let mut out = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            out.push(',');
        }
        out.push(digit);
    }
    out
}

/// "1 state", "1,200 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        thousands(count as u128),
        if count == 1 { "" } else { "s" }
    )
}

/// "a", "a and b", "a, b and c", with `conjunction` for "and".
pub fn list<T: AsRef<str>>(items: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    let mut items = items.into_iter();
    let mut named: Vec<String> = items
        .by_ref()
        .take(LISTED)
        .map(|item| item.as_ref().to_owned())
        .collect();
    match items.count() {
        0 => {}
        rest => named.push(format!("{} more", thousands(rest as u128))),
    }
    match named.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
        None => String::new(),
    }
}

/// "first" for index 0.
pub fn ordinal(index: usize) -> String {
    const WORDS: [&str; 9] = [
        "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth",
    ];
    let number = index + 1;
    let suffix = match (number % 100, number % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    WORDS
        .get(index)
        .map_or_else(|| format!("{number}{suffix}"), |word| (*word).to_owned())
}

/// The number in subscript digits.
pub fn subscript(number: usize) -> String {
    number
        .to_string()
        .chars()
        .filter_map(|digit| char::from_u32(digit as u32 - '0' as u32 + '₀' as u32))
        .collect()
}
