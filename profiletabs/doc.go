// Package profiletabs is the custom tabs of a user's profile page. Call [Load]
// or [Resolve] for the tabs, each with the filter that fills it. To change them,
// edit the page's [List] and sign it with moot.Sign.
//
// A tab's filter may use variables: [Me] is the profile's owner, and a
// [Variable] such as [Follows] is the values of one tag in another event.
//
// Spec: "Kind 16769: Profile Tabs" in Agora's NIP.md,
// https://github.com/2ro/eranos.
package profiletabs
