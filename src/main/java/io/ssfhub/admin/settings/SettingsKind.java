package io.ssfhub.admin.settings;

/** The kinds of named settings. The file {@code settings/LABEL.yaml} is the catalog of each. */
public enum SettingsKind {
    SOURCE("source", "sources"),
    ACTION("action", "actions"),
    RECEIVER("receiver", "receivers"),
    ISSUER("token issuer", "issuers"),
    POLICY("policy", "policies");

    private final String noun;
    private final String plural;

    SettingsKind(String noun, String plural) {
        this.noun = noun;
        this.plural = plural;
    }

    public String noun() {
        return noun;
    }

    public String withArticle() {
        return (this == ACTION ? "an " : "a ") + noun;
    }

    /** Returns the path of the console page that lists the items. */
    public String listPath() {
        return "/console/" + plural;
    }
}
